#include "nestling/core/limits.hpp"
#include "nestling/devices/basic_device.hpp"

namespace nestling {
namespace {

struct Settings : Window {
  double delta_tau, tau_max, Tstart, Tstop;
  Integers n_events, count_histogram;
  Reals histogram, histogram_correction;
  Integers recent_steps_0, recent_steps_1;
  Reals recent_weights_0, recent_weights_1;
};

class CorrelationDetector final : public BasicDevice<CorrelationDetector, Settings> {
 public:
  static constexpr auto summary = "Counts the time differences between spikes at receptor 1 and at receptor 0.";

  static FieldTable table() {
    using S = Settings;
    return Window::fields() +
           FieldTable{
               parameter("delta_tau", &S::delta_tau, 0.5, "ms", unbounded, "Width of a bin"),
               parameter("tau_max", &S::tau_max, 5.0, "ms", finite, "Centre of the outermost bins"),
               parameter("Tstart", &S::Tstart, 0.0, "ms", unbounded, "Pairs count if the later spike is no earlier"),
               parameter("Tstop", &S::Tstop, largest, "ms", unbounded, "Pairs count if the later spike is no later"),
               parameter("n_events", &S::n_events, Integers{0, 0}, "Events at each receptor; [0, 0] clears all"),
               parameter("count_histogram", &S::count_histogram, Integers{}, "Pairs in each bin").read_only(),
               parameter("histogram", &S::histogram, Reals{}, "Sum of their products of weights").read_only(),
               parameter("histogram_correction", &S::histogram_correction, Reals{}, "Rounding error of that sum")
                   .read_only(),
               remembered("recent_steps_0", &S::recent_steps_0, "Steps of the spikes at receptor 0 that may yet pair"),
               remembered("recent_steps_1", &S::recent_steps_1, "The same for receptor 1"),
               remembered("recent_weights_0", &S::recent_weights_0, "Weights of the recent spikes at receptor 0"),
               remembered("recent_weights_1", &S::recent_weights_1, "The same for receptor 1"),
           };
  }

  std::string_view element_type() const override { return "recorder"; }

  void created(const Environment& environment) override {
    BasicDevice::created(environment);
    constexpr Step default_bin_steps = 5, default_bins = 10;
    const TimeGrid grid = environment.grid;
    Settings& s = settings_;
    if (!grid.on_grid(s.delta_tau)) s.delta_tau = grid.to_ms(default_bin_steps);
    if (!has_whole_bins(s, grid)) s.tau_max = grid.to_ms(default_bins * grid.steps(s.delta_tau));
    s.count_histogram.clear();
    s.histogram.clear();
    s.histogram_correction.clear();
  }

  void validate(Settings& next, const Update& update) const {
    const TimeGrid grid = update.environment.grid;
    if (update.changes("delta_tau") || update.changes("tau_max")) {
      next.delta_tau = whole_steps("delta_tau", next.delta_tau, grid);
      if (!has_whole_bins(next, grid)) {
        throw Error("TimeMultipleRequired", join("tau_max must be a non-negative multiple of delta_tau, got ",
                                                 next.tau_max, " ms and ", next.delta_tau, " ms"));
      }
    }
    if (update.changes("n_events") && next.n_events != Integers{0, 0}) {
      throw BadProperty("n_events can only be set to [0, 0], which clears the histograms");
    }
    for (double* time : {&next.Tstart, &next.Tstop}) *time = std::clamp(*time, -largest, largest);
    for (const std::string_view key : {"delta_tau", "tau_max", "Tstart", "Tstop", "n_events"}) {
      if (id != 0 && update.changes(key)) return clear(next, grid);
    }
    if (!is_whole(next, grid)) throw BadProperty("the histograms do not suit delta_tau and tau_max");
  }

  void start_trial(const Environment& environment) override {
    if (!settings_.histogram.empty()) clear(settings_, environment.grid);
  }

  void prepare(const Environment& environment) override {
    const TimeGrid grid = environment.grid;
    if (settings_.histogram.empty()) clear(settings_, grid);
    settings_.was_simulated = true;
    active_ = settings_.steps(grid);
    counted_ = {grid.steps(settings_.Tstart) - 1,
                grid.steps(settings_.Tstop) - (grid.on_grid(settings_.Tstop) ? 0 : 1)};
    bin_steps_ = std::max<Step>(grid.steps(settings_.delta_tau), 1);
    reach_ = 2 * grid.steps(settings_.tau_max) + bin_steps_;
  }

  void check_input(std::int64_t receptor) const override {
    if (receptor != 0 && receptor != 1) throw UnknownReceptorType(model, " has receptor_type 0 and 1, got ", receptor);
  }

  void observe(std::span<const Transit> transits, const Environment&) override {
    for (const Transit& transit : transits) {
      if (!active_.contains(transit.step)) continue;
      forget_before(transit.step - reach_ / 2);
      if (counted_.contains(transit.step)) pair_with_recent(transit);
      recent_steps(transit.receptor).push_back(transit.step);
      recent_weights(transit.receptor).push_back(transit.multiplicity * transit.weight);
    }
  }

 private:
  static bool has_whole_bins(const Settings& s, TimeGrid grid) {
    return s.tau_max >= 0 && grid.on_grid(s.tau_max) &&
           grid.steps(s.tau_max) % std::max<Step>(grid.steps(s.delta_tau), 1) == 0;
  }

  static std::size_t bins_of(const Settings& s, TimeGrid grid) {
    return static_cast<std::size_t>(1 + 2 * grid.steps(s.tau_max) / std::max<Step>(grid.steps(s.delta_tau), 1));
  }

  /// Only a damaged checkpoint can make this false.
  static bool is_whole(const Settings& s, TimeGrid grid) {
    const std::size_t bins = s.histogram.size();
    return s.tau_max >= 0 && (bins == 0 || bins == bins_of(s, grid)) && s.count_histogram.size() == bins &&
           s.histogram_correction.size() == bins && s.n_events.size() == 2 &&
           s.recent_steps_0.size() == s.recent_weights_0.size() && s.recent_steps_1.size() == s.recent_weights_1.size();
  }

  static void clear(Settings& s, TimeGrid grid) {
    const std::size_t bins = bins_of(s, grid);
    limits::require_memory(static_cast<double>(bins) * 3 * sizeof(double), "the histograms of a correlation_detector");
    s.n_events = {0, 0};
    s.count_histogram.assign(bins, 0);
    s.histogram.assign(bins, 0);
    s.histogram_correction.assign(bins, 0);
    s.recent_steps_0 = s.recent_steps_1 = {};
    s.recent_weights_0 = s.recent_weights_1 = {};
  }

  Integers& recent_steps(std::uint32_t receptor) {
    return receptor ? settings_.recent_steps_1 : settings_.recent_steps_0;
  }
  Reals& recent_weights(std::uint32_t receptor) {
    return receptor ? settings_.recent_weights_1 : settings_.recent_weights_0;
  }

  void forget_before(Step step) {
    for (const std::uint32_t receptor : {0U, 1U}) {
      Integers& steps = recent_steps(receptor);
      Reals& weights = recent_weights(receptor);
      const auto old = std::ranges::lower_bound(steps, step) - steps.begin();
      steps.erase(steps.begin(), steps.begin() + old);
      weights.erase(weights.begin(), weights.begin() + old);
    }
  }

  // A bin includes its left edge. As in NEST, count_histogram heeds only the later spike's multiplicity.
  void pair_with_recent(const Transit& spike) {
    Settings& s = settings_;
    ++s.n_events.at(spike.receptor);
    const Integers& steps = recent_steps(1 - spike.receptor);
    const Reals& weights = recent_weights(1 - spike.receptor);
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const Step lag = spike.receptor == 1 ? spike.step - steps[i] : steps[i] - spike.step;
      const Step half_steps = reach_ + 2 * lag;
      if (half_steps < 0 || half_steps >= 2 * reach_) continue;
      const auto bin = static_cast<std::size_t>(half_steps / (2 * bin_steps_));
      s.count_histogram[bin] += spike.multiplicity;
      // Kahan's compensated sum.
      const double term = spike.multiplicity * spike.weight * weights[i] - s.histogram_correction[bin];
      const double sum = s.histogram[bin] + term;
      s.histogram_correction[bin] = (sum - s.histogram[bin]) - term;
      s.histogram[bin] = sum;
    }
  }

  StepRange active_, counted_;
  Step bin_steps_ = 1;
  Step reach_ = 0;  ///< From lag 0 to the histogram's edge, in half steps.
};

const BuiltinDevice registration{"correlation_detector", define_device<CorrelationDetector>};

}  // namespace
}  // namespace nestling
