#include "nestling/devices/recorder.hpp"

namespace nestling {
namespace {

struct Settings : RecorderSettings {
  double interval, offset;
  Texts record_from;
  bool has_targets, has_begun;
  std::int64_t first_step;
};

class Sampler : public Recorder {
 public:
  static FieldTable table_with(const Texts& recorded) {
    return RecorderSettings::fields() +
           FieldTable{
               parameter("record_from", &Settings::record_from, recorded, "The recordables to sample"),
               parameter("interval", &Settings::interval, 1.0, "ms", positive, "Time between samples"),
               parameter("offset", &Settings::offset, 0.0, "ms", non_negative, "Time of the first sample, unless 0"),
               remembered("has_targets", &Settings::has_targets, "Whether the device was ever connected"),
               remembered("has_begun", &Settings::has_begun, "Whether it was simulated since"),
               remembered("first_step", &Settings::first_step, "The first step simulated since"),
           };
  }

  Signal signal() const override { return Signal::probe; }
  void connected() override { sampler().has_targets = true; }
  Texts record_from() const override { return sampler().record_from; }

  void created(const Environment& environment) override {
    Recorder::created(environment);
    for (double* time : {&sampler().interval, &sampler().offset}) *time = rounded_up(*time, environment.grid);
  }

  void start_trial(const Environment& environment) override {
    Recorder::start_trial(environment);
    if (environment.now == 0) sampler().has_begun = false;
  }

  void prepare(const Environment& environment) override {
    Recorder::prepare(environment);
    Settings& s = sampler();
    interval_ = std::max<Step>(environment.grid.steps(s.interval), 1);
    offset_ = environment.grid.steps(s.offset);
    if (!s.has_begun) s.first_step = environment.now;
    s.has_begun = s.has_targets;
  }

  Step next_sample(Step step) const override {
    const Step first = (offset_ > 0 ? offset_ : interval_) - 1;
    Step due = first + (std::max({step, active_.begin, first}) - first + interval_ - 1) / interval_ * interval_;
    // With an offset, NEST leaves out a sample that is due in the very first step.
    if (offset_ > 0 && due == sampler().first_step) due += interval_;
    return due < active_.end ? due : never;
  }

  void record(Step step, NodeSpan senders, std::span<const double> values, const Environment& environment) override {
    held.make_room(senders.size());
    held.senders.insert(held.senders.end(), senders.begin(), senders.end());
    held.times.insert(held.times.end(), senders.size(), environment.grid.to_ms(step + 1));
    for (auto& column : held.columns) {
      column.insert(column.end(), values.data(), values.data() + senders.size());
      values = values.subspan(senders.size());
    }
  }

 protected:
  std::function<void()> stage_shared(Window& settings, const Update& update) override {
    auto& next = static_cast<Settings&>(settings);
    check_sampling(next, update);
    // The files have no rows yet, and get a new header.
    if (update.changes("record_from")) std::ranges::fill(next.open_sizes, 0);
    return [this, &environment = update.environment, shared = Recorder::stage_shared(next, update)] {
      if (shared) shared();
      drop_hidden_samples_outside_window(environment);
    };
  }

 private:
  Settings& sampler() { return static_cast<Settings&>(window()); }
  const Settings& sampler() const { return static_cast<const Settings&>(window()); }

  std::vector<EventColumn> columns() const override {
    std::vector<EventColumn> columns;
    for (const std::string& name : sampler().record_from) columns.push_back({name});
    return columns;
  }

  std::size_t rows_before(Step step, TimeGrid grid) const {
    if (step >= never) return held.size();
    return static_cast<std::size_t>(std::ranges::upper_bound(held.times, grid.to_ms(step)) - held.times.begin());
  }

  // NEST collects the samples of one minimum delay at the start of the next.
  std::size_t visible(const Environment& environment) const override {
    return rows_before(environment.slice_start, environment.grid);
  }

  void drop_hidden_samples_outside_window(const Environment& environment) {
    const StepRange steps = window().steps(environment.grid);
    const std::size_t shown = visible(environment);
    held.erase(std::max(shown, rows_before(steps.end, environment.grid)), held.size());
    held.erase(shown, std::max(shown, rows_before(steps.begin, environment.grid)));
  }

  static void check_sampling(Settings& next, const Update& update) {
    const TimeGrid grid = update.environment.grid;
    const auto require_a_step = [&](std::string_view key, double ms) {
      if (grid.steps(ms) < 1 || (grid.steps(ms) == 1 && !grid.on_grid(ms))) {
        throw BadProperty(key, " must be at least the resolution ", grid.resolution(), " ms, got ", ms, " ms");
      }
    };
    if (update.changes("interval")) {
      require_a_step("interval", next.interval);
      next.interval = on_grid("interval", next.interval, grid);
    }
    if (update.changes("offset") && next.offset != 0) {
      require_a_step("offset", next.offset);
      next.offset = rounded_up(next.offset, grid);
    }
    for (const std::string_view key : {"interval", "offset", "record_from"}) {
      if (next.has_targets && update.changes(key)) throw BadProperty(key, " cannot be changed after connecting");
    }
  }

  Step interval_ = 1;
  Step offset_ = 0;
};

struct Multimeter final : BasicDevice<Multimeter, Settings, Sampler> {
  static constexpr auto summary = "Samples recordables of its targets at regular times.";
  static FieldTable table() { return table_with({}); }
};

struct Voltmeter final : BasicDevice<Voltmeter, Settings, Sampler> {
  static constexpr auto summary = "A multimeter that records V_m.";
  static FieldTable table() { return table_with({"V_m"}); }
};

const BuiltinDevice multimeter{"multimeter", define_device<Multimeter>};
const BuiltinDevice voltmeter{"voltmeter", define_device<Voltmeter>};

}  // namespace
}  // namespace nestling
