#include "nestling/devices/recorder.hpp"

#include <filesystem>

#include "nestling/devices/event_file.hpp"

namespace nestling {
namespace {

constexpr std::size_t rows_per_write = 1 << 14;

bool backend_has(std::string_view backend, std::string_view key) {
  if (key == "events") return backend == "memory";
  if (key == "precision") return backend != "memory";
  if (key == "file_extension" || key == "filenames") return backend == "ascii";
  return true;
}

void require_backend(const std::string& name) {
  if (name == "memory" || name == "ascii" || name == "screen") return;
  const std::string rule = join("record_to must be \"memory\", \"ascii\" or \"screen\", got ", nestling::quoted(name));
  if (name == "sionlib" || name == "mpi") throw NotImplemented("nestling lacks this recording backend: ", rule);
  throw BadProperty(rule);
}

std::int64_t digits_of(std::size_t number) { return std::ssize(std::to_string(number)); }

std::string zero_padded(std::size_t number, std::int64_t digits) {
  constexpr std::int64_t most_digits = 20;
  const auto zeros = static_cast<std::size_t>(std::clamp<std::int64_t>(digits - digits_of(number), 0, most_digits));
  return std::string(zeros, '0') + std::to_string(number);
}

bool is_numbered(std::string_view name, std::string_view stem, std::string_view extension) {
  if (!name.starts_with(stem)) return false;
  const std::size_t dot = name.find_first_not_of("0123456789", stem.size());
  return dot > stem.size() && dot < name.size() && name[dot] == '.' && name.substr(dot + 1) == extension;
}

}  // namespace

FieldTable RecorderSettings::fields() {
  using S = RecorderSettings;
  constexpr Range decimals{0, LineFormat::highest_precision, false, "between 0 and 100"};
  Field n_events = reading("n_events", Field::Type::integer, "", "Number of events; setting it to 0 discards them");
  n_events.writable = true;
  return Window::fields() +
         FieldTable{
             parameter("label", &S::label, "", "Takes the place of the model's name in file names"),
             parameter("record_to", &S::record_to, "memory", "\"memory\", \"ascii\" or \"screen\""),
             parameter("time_in_steps", &S::time_in_steps, false, "Give times as steps and offsets instead of ms"),
             parameter("precision", &S::precision, 3, "", decimals, "Decimal places, for ascii and screen"),
             parameter("file_extension", &S::file_extension, "dat", "End of the file names, for ascii"),
             n_events,
             reading("events", Field::Type::text, "", "Dictionary of the recorded columns, for memory"),
             reading("filenames", Field::Type::texts, "", "One file for each thread, for ascii"),
             remembered("events_gone", &S::events_gone, "Events that n_events counts and that are no longer held"),
             remembered("id_digits", &S::id_digits, "Width of the node id in file names"),
             remembered("open_names", &S::open_names, "The files in use, as filenames gives them"),
             remembered("open_paths", &S::open_paths, "Their absolute paths"),
             remembered("open_sizes", &S::open_sizes, "The bytes written to each"),
         };
}

bool Recorder::shows(const Field& field) const { return field.listed && backend_has(recorder().record_to, field.name); }

Value Recorder::get(const Field& field, const Environment& environment) const {
  if (field.role != Field::Role::computed) return TabledDevice::get(field, environment);
  if (!shows(field)) {
    throw KeyError(model, " has no ", nestling::quoted(field.name), " while record_to is ",
                   nestling::quoted(recorder().record_to));
  }
  if (field.name == "events") return events_status(environment);
  if (field.name == "filenames") return file_names(environment);
  return recorder().events_gone + static_cast<std::int64_t>(visible(environment));
}

Recording Recorder::events(const Environment& environment) const {
  if (recorder().record_to != "memory") {
    throw KernelException(model, " keeps no events while record_to is ", nestling::quoted(recorder().record_to));
  }
  const std::size_t rows = visible(environment);
  Recording recording{{held.senders.data(), rows}, {held.times.data(), rows}};
  for (const EventColumn& column : columns()) {
    const double* values = rows > 0 ? held.columns[recording.columns.size()].data() : nullptr;
    recording.columns.emplace_back(column.name, std::span(values, rows));
  }
  return recording;
}

Dictionary Recorder::events_status(const Environment& environment) const {
  const Recording recording = events(environment);
  Dictionary status;
  status.set("senders", Integers(recording.senders.begin(), recording.senders.end()));
  if (recorder().time_in_steps) {
    Integers steps;
    steps.reserve(recording.times.size());
    for (const double time : recording.times) steps.push_back(environment.grid.nearest_step(time));
    status.set("offsets", Reals(steps.size()));
    status.set("times", std::move(steps));
  } else {
    status.set("times", Reals(recording.times.begin(), recording.times.end()));
  }
  if (!recorder().was_simulated) return status;
  const std::vector<EventColumn> kinds = columns();
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    const auto& [name, values] = recording.columns[i];
    status.set(name, kinds[i].is_integer ? Value(Integers(values.begin(), values.end()))
                                         : Value(Reals(values.begin(), values.end())));
  }
  return status;
}

void Recorder::created(const Environment& environment) {
  TabledDevice::created(environment);
  recorder().id_digits = digits_of(environment.network_size);
}

void Recorder::start_trial(const Environment&) {
  held.erase(0, held.size());
  recorder().events_gone = 0;
}

std::function<void()> Recorder::stage_shared(Window& settings, const Update& update) {
  auto& next = static_cast<RecorderSettings&>(settings);
  require_backend(next.record_to);
  for (const auto& [key, value] : update.values) {
    if (id != 0 && !backend_has(next.record_to, key) && !backend_has(recorder().record_to, key)) {
      throw UnaccessedDictionaryEntry(model, " has no ", nestling::quoted(key), " while record_to is ",
                                      nestling::quoted(next.record_to));
    }
  }
  if ((next.label + next.file_extension).find('\0') != std::string::npos) {
    throw BadProperty("label and file_extension must not contain a null character");
  }
  if (update.changes("time_in_steps") && next.was_simulated) {
    throw BadProperty("time_in_steps cannot be changed once the recorder has been simulated");
  }
  const std::size_t rows = visible(update.environment);
  if (update.changes("record_to")) {
    next.id_digits = std::max(next.id_digits, digits_of(update.environment.network_size));
    next.events_gone += static_cast<std::int64_t>(rows);
  } else if (!update.changes("n_events")) {
    return {};
  }
  // Rows that a full disk has kept from their file are still to be written.
  const bool keeps_rows = next.record_to != "memory" && !update.changes("record_to");
  if (update.changes("n_events")) {
    if (const std::int64_t count = update.values.at("n_events").integer("n_events"); count != 0) {
      throw BadProperty("n_events can only be set to 0, which discards the events, got ", count);
    }
    next.events_gone = keeps_rows ? -static_cast<std::int64_t>(rows) : 0;
  }
  if (keeps_rows) return {};
  return [this, rows] { held.erase(0, rows); };
}

void Recorder::prepare(const Environment& environment) {
  active_ = window().steps(environment.grid);
  held.columns.resize(columns().size());
  if (recorder().record_to == "ascii") open_files(environment);
  window().was_simulated = true;
}

LineFormat Recorder::line_format(const Environment& environment) const {
  return {columns(), environment.grid.resolution(), static_cast<int>(recorder().precision), recorder().time_in_steps};
}

Texts Recorder::file_names(const Environment& environment) const {
  const RecorderSettings& s = recorder();
  if (id == 0) return {};
  const std::string stem =
      join(environment.data_path, environment.data_path.empty() ? "" : "/", environment.data_prefix,
           s.label.empty() ? model : s.label, "-", zero_padded(id, s.id_digits), "-");
  // After a checkpoint, the files stay those that the run began with, whatever the number of threads is now.
  if (!s.open_names.empty() && is_numbered(s.open_names.front(), stem, s.file_extension)) return s.open_names;
  const auto processes = static_cast<std::size_t>(environment.virtual_processes());
  Texts names;
  for (int vp = environment.rank; vp < environment.virtual_processes(); vp += environment.ranks) {
    names.push_back(join(stem, zero_padded(static_cast<std::size_t>(vp), digits_of(processes)), ".", s.file_extension));
  }
  return names;
}

void Recorder::open_files(const Environment& environment) {
  RecorderSettings& s = recorder();
  if (Texts names = file_names(environment); names != s.open_names) {
    Texts paths;
    for (const std::string& name : names) {
      if (!environment.overwrite_files) event_file::require_absent(name);
      std::error_code error;
      paths.push_back(std::filesystem::absolute(name, error).string());
      if (error) throw IOError("cannot locate ", nestling::quoted(name), ": ", error.message());
    }
    s.open_sizes.assign(names.size(), 0);
    s.open_names = std::move(names);
    s.open_paths = std::move(paths);
  }
  write_files(0, environment);
}

// The sizes advance only when all files are written, so that another try neither loses nor doubles a line.
void Recorder::write_files(std::size_t rows, const Environment& environment) {
  RecorderSettings& s = recorder();
  const LineFormat format = line_format(environment);
  Texts lines(s.open_paths.size());
  const auto ranks = static_cast<std::size_t>(environment.ranks);
  for (std::size_t row = 0; row < rows; ++row) {
    format.append_line(lines.at(host(row) / ranks % std::max<std::size_t>(lines.size(), 1)), held, row);
  }
  Integers sizes = s.open_sizes;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    sizes.at(i) = event_file::write_after(s.open_paths[i], sizes.at(i), format.header(), lines[i]);
  }
  s.open_sizes = std::move(sizes);
}

void Recorder::flush(const Environment& environment) {
  if (recorder().record_to == "memory") return;
  const std::size_t rows = visible(environment);
  if (rows == 0) return;
  if (recorder().record_to == "ascii") {
    write_files(rows, environment);
  } else {
    const LineFormat format = line_format(environment);
    std::string lines;
    for (std::size_t row = 0; row < rows; ++row) format.append_line(lines, held, row);
    environment.console.print(lines);
  }
  held.erase(0, rows);
  recorder().events_gone += static_cast<std::int64_t>(rows);
}

bool Recorder::is_full() const { return held.size() >= rows_per_write || recorder().record_to == "screen"; }

}  // namespace nestling
