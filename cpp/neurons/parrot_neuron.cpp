#include "nestling/neurons/builtin.hpp"

namespace nestling {
namespace {

struct ParrotNeuron {
  static constexpr const char* summary =
      "Repeats each spike that it receives, whatever its weight. Spikes at `receptor_type` 1 are not repeated.";
  static constexpr Inputs inputs = Inputs::counted;
  static constexpr int current_ports = 0;

  struct Parameters {
    double flush_event_send_interval;
  };
  template <class Real>
  struct State {};
  template <class Real>
  struct Constants {};

  static FieldTable fields() {
    return {parameter("flush_event_send_interval", &Parameters::flush_event_send_interval, infinity, "ms",
                      positive_or_infinite, "Has no effect")};
  }

  static Constants<double> derive(const Parameters&, TimeGrid) { return {}; }

  template <class Real>
  static void step(State<Real>&, const Constants<Real>&, const Io<ParrotNeuron, Real>& io) {
    const Real arrivals = io.spikes();
    for_each_lane(io.lanes(arrivals > 0.0), [&](int lane) { io.fire(lane, arrivals[lane]); });
  }
};

const BuiltinNeuron registration{"parrot_neuron", define_builtin<ParrotNeuron>};

}  // namespace
}  // namespace nestling
