// Recorded events and recorders' files in a checkpoint. A recording is what one recorder holds on one rank.
#include <algorithm>
#include <filesystem>
#include <numeric>
#include <set>
#include <tuple>

#include "nestling/checkpoint/parts.hpp"
#include "nestling/devices/recorder.hpp"

namespace nestling::checkpoint {
namespace {

namespace fs = std::filesystem;

struct SavedRecording {
  Recorder* recorder;
  std::int64_t rank;
  std::int64_t events;
};

bool has_at_least(const fs::path& path, std::int64_t bytes) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  return !error && size >= static_cast<std::uintmax_t>(bytes);
}

/// The name comes first, so that a folder that was copied with its checkpoint carries on in the copy.
void adopt_file(Recorder& recorder, const std::string& name, const std::string& path, std::int64_t size,
                Texts& warnings) {
  if (fs::path(name).filename() != fs::path(path).filename()) inconsistent("the file ", name, " cannot lie at ", path);
  RecorderSettings& settings = recorder.settings();
  std::error_code error;
  std::string found = fs::absolute(name, error).string();
  if (!has_at_least(found, within("the size of a file", size, 0, never))) {
    if (has_at_least(path, size)) {
      found = path;
    } else if (settings.record_to == "ascii") {
      warnings.push_back(join("the file ", nestling::quoted(name), " of ", recorder.model, " ", recorder.id,
                              " lacks lines that it had when the checkpoint was saved"));
    }
  }
  settings.open_names.push_back(name);
  settings.open_paths.push_back(found);
  settings.open_sizes.push_back(size);
}

/// Keeps the rows `first + order[i]` after the first `first` rows, and drops the others.
void rearrange(EventTable& events, std::size_t first, const std::vector<std::size_t>& order) {
  const auto apply = [&]<class List>(List& column) {
    const List rest(column.begin() + static_cast<std::ptrdiff_t>(first), column.end());
    column.resize(first);
    for (const std::size_t row : order) column.push_back(rest[row]);
  };
  apply(events.senders);
  apply(events.times);
  for (auto& column : events.columns) apply(column);
}

void keep_own_events(Recorder& recorder, std::size_t first, const Environment& environment) {
  std::vector<std::size_t> own;
  for (std::size_t row = first; row < recorder.held.size(); ++row) {
    if (environment.vp_of(recorder.host(row)) % environment.ranks == environment.rank) own.push_back(row - first);
  }
  rearrange(recorder.held, first, own);
}

void sort_events(Recorder& recorder) {
  const EventTable& held = recorder.held;
  const auto key = [&](std::size_t row) { return std::tuple(held.times[row], held.senders[row], recorder.host(row)); };
  std::vector<std::size_t> order(held.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return key(a) < key(b); });
  rearrange(recorder.held, 0, order);
}

void load_events(Network& network, std::span<const SavedRecording> recordings, std::int64_t ranks, ColumnReader& in) {
  const Environment& environment = network.environment;
  std::int64_t rows = 0, numbers = 0;
  for (const SavedRecording& recording : recordings) {
    const auto width = static_cast<std::int64_t>(recording.recorder->column_count());
    rows += within("the number of events", recording.events, 0, never / (width + 1) - rows - numbers / (width + 1));
    numbers += recording.events * width;
  }
  Cursor senders = in.numbers("events/sender", Type::uint32, rows);
  Cursor times = in.numbers("events/time", Type::float64, rows);
  Cursor values = in.numbers("events/values", Type::float64, numbers);
  const double now = environment.grid.to_ms(environment.now);
  std::set<Recorder*> merged;
  for (const auto& [recorder, rank, events] : recordings) {
    EventTable& held = recorder->held;
    const std::size_t first = held.size();
    held.columns.resize(recorder->column_count());
    held.make_room(static_cast<std::size_t>(events));
    for (std::int64_t i = 0; i < events; ++i) {
      held.senders.push_back(static_cast<NodeId>(senders.integer(1, std::ssize(network.nodes))));
      const double time = held.times.emplace_back(times.real());
      if (!(time >= 0 && time <= now)) inconsistent("an event lies at ", time, " ms, but the time is ", now, " ms");
    }
    for (auto& column : held.columns) {
      for (std::int64_t i = 0; i < events; ++i) column.push_back(values.real());
    }
    if (ranks == environment.ranks) {
      if (rank != environment.rank) rearrange(held, first, {});
      continue;
    }
    if (environment.ranks > 1) keep_own_events(*recorder, first, environment);
    if (first > 0) merged.insert(recorder);
  }
  for (Recorder* recorder : merged) sort_events(*recorder);
}

}  // namespace

void save_recordings(const Network& network, ColumnWriter& out, Dictionary& manifest) {
  std::vector<Recorder*> recorders;
  for (const auto& device : network.devices) {
    if (auto* recorder = dynamic_cast<Recorder*>(device.get())) recorders.push_back(recorder);
  }
  manifest.set("recordings", out.sum(recorders.size()));
  const auto column = [&](const char* name, Field::Type type, const std::function<Value(Recorder&)>& of) {
    out.values(join("recordings/", name), type, recorders.size(), [&](std::size_t row) { return of(*recorders[row]); });
  };
  using enum Field::Type;
  column("recorder", integer, [](Recorder& r) { return std::int64_t{r.id}; });
  column("rank", integer, [&](Recorder&) { return network.environment.rank; });
  column("events", integer, [](Recorder& r) { return r.held.size(); });
  column("events_gone", integer, [](Recorder& r) { return r.settings().events_gone; });
  column("file_names", texts, [](Recorder& r) { return r.settings().open_names; });
  column("file_paths", texts, [](Recorder& r) { return r.settings().open_paths; });
  column("file_sizes", integers, [](Recorder& r) { return r.settings().open_sizes; });

  out.numbers("events/sender", Type::uint32, [&](Packer& packer) {
    for (const Recorder* recorder : recorders) {
      for (const NodeId sender : recorder->held.senders) packer.put(sender);
    }
  });
  out.numbers("events/time", Type::float64, [&](Packer& packer) {
    for (const Recorder* recorder : recorders) {
      for (const double time : recorder->held.times) packer.put_real(time);
    }
  });
  out.numbers("events/values", Type::float64, [&](Packer& packer) {
    for (const Recorder* recorder : recorders) {
      for (const auto& values : recorder->held.columns) {
        for (const double value : values) packer.put_real(value);
      }
    }
  });
}

Texts load_recordings(Network& network, ColumnReader& in, const Dictionary& manifest) {
  const Environment& environment = network.environment;
  constexpr std::int64_t most_ranks = 1 << 24;
  const std::int64_t ranks = integer_in(manifest, "ranks", 1, most_ranks);
  const std::int64_t rows = integer_in(manifest, "recordings", 0, ranks * std::ssize(network.devices));
  limits::require_memory(static_cast<double>(rows) * sizeof(SavedRecording), "the recordings of the checkpoint");
  Cursor ids = in.numbers("recordings/recorder", Type::int64, rows);
  Cursor saved_ranks = in.numbers("recordings/rank", Type::int64, rows);
  Cursor events = in.numbers("recordings/events", Type::int64, rows);
  Cursor events_gone = in.numbers("recordings/events_gone", Type::int64, rows);
  ValueCursor all_names = in.values("recordings/file_names", Field::Type::texts, rows);
  ValueCursor all_paths = in.values("recordings/file_paths", Field::Type::texts, rows);
  ValueCursor all_sizes = in.values("recordings/file_sizes", Field::Type::integers, rows);

  std::vector<SavedRecording> recordings;
  Texts warnings;
  for (std::pair<std::int64_t, NodeId> last; std::ssize(recordings) < rows;) {
    const auto id = static_cast<NodeId>(ids.integer(1, std::ssize(network.nodes)));
    auto* recorder = dynamic_cast<Recorder*>(network.device(id));
    const std::int64_t rank = saved_ranks.integer(0, ranks - 1);
    if (!recorder || std::pair(rank, id) <= last) inconsistent(ids.name(), " must not hold ", id, " here");
    last = {rank, id};
    recordings.push_back({recorder, rank, events.integer()});
    const std::int64_t gone = events_gone.integer(-never / ranks, never / ranks);
    if (rank % environment.ranks == environment.rank) recorder->settings().events_gone += gone;

    const Texts names = all_names.next().texts(), paths = all_paths.next().texts();
    const Integers sizes = all_sizes.next().integers();
    if (paths.size() != names.size() || sizes.size() != names.size()) {
      inconsistent("the lists of the files of node ", id, " differ in length");
    }
    // Files are dealt to the ranks by the number of the virtual process that began them.
    for (std::size_t i = 0; i < names.size(); ++i) {
      if ((rank + static_cast<std::int64_t>(i) * ranks) % environment.ranks != environment.rank) continue;
      adopt_file(*recorder, names[i], paths[i], sizes[i], warnings);
    }
  }
  load_events(network, recordings, ranks, in);
  return warnings;
}

}  // namespace nestling::checkpoint
