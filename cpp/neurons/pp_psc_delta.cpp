#include "nestling/core/limits.hpp"
#include "nestling/neurons/builtin.hpp"
#include "nestling/neurons/firing.hpp"
#include "nestling/neurons/propagators.hpp"

namespace nestling {
namespace {

/// A spike-response model with escape noise; its defaults are the fit of Jolivet et al. (2006).
struct PpPscDelta {
  static constexpr const char* summary =
      "Leaky integrator whose potential jumps at each input spike, and which fires at random at the rate "
      "max(0, `c_1` V + `c_2` exp(`c_3` V)), where V is `V_m` - `E_sfa`.";
  static constexpr Inputs inputs = Inputs::summed;
  static constexpr bool draws_each_step = true;

  struct Parameters {
    double tau_m, C_m, I_e, c_1, c_2, c_3, dead_time, t_ref_remaining;
    std::int64_t dead_time_shape;
    bool dead_time_random, with_reset, has_scalar_kernel;
    Reals tau_sfa, q_sfa;
  };
  template <class Real>
  struct State {
    Real V, dead_steps, E_sfa;
  };
  template <class Real>
  struct Term {
    Real E_sfa;
  };
  /// The hazard is the rate times the step.
  template <class Real>
  struct Constants {
    Real decay, gain, I_e, hazard_per_mV, log2_bound_at_zero, log2_bound_per_mV;
    Real hazard_at_zero, c_3, dead_time, dead_steps, gamma_shape, resets;
  };
  template <class Real>
  struct TermConstants {
    Real decay, jump;
  };
  using Neuron = Cell<PpPscDelta>;

  /// A list that reads back as a number if it was given as one.
  static Field kernel_field(std::string_view name, Reals Parameters::*member, std::string_view unit, Range range,
                            std::string_view doc) {
    Field field = parameter(name, member, Reals{}, unit, range, doc);
    field.read = [member](const RawCell& raw) {
      const Parameters& p = Neuron(raw).p;
      return p.has_scalar_kernel ? Value((p.*member).front()) : Value(p.*member);
    };
    return field;
  }

  /// Reads as the dead time that is really left, so that setting any value takes effect and setting it back does not.
  static Field remaining_dead_time() {
    Field field = parameter("t_ref_remaining", &Parameters::t_ref_remaining, 0.0, "ms", non_negative_or_infinite,
                            "Dead time still to come");
    field.read = [](const RawCell& raw) {
      const Neuron cell(raw);
      if (cell.s.dead_steps == step_count(cell.p.t_ref_remaining, cell.grid)) return cell.p.t_ref_remaining;
      return cell.s.dead_steps >= static_cast<double>(never) ? infinity
                                                             : cell.grid.to_ms(static_cast<Step>(cell.s.dead_steps));
    };
    return field;
  }

  /// Shares `E_sfa` among the kernels in proportion to the size of their jumps.
  static void set_adaptation(const Neuron& cell, const Value& value) {
    const double E_sfa = value.real();
    if (cell.term_count == 0 && E_sfa != 0) {
      throw BadProperty("E_sfa must be 0 while tau_sfa and q_sfa are empty, got ", E_sfa, " mV");
    }
    double jumps = 0;
    for (const double q : cell.p.q_sfa) jumps += std::abs(q);
    for (std::size_t i = 0; i < cell.term_count; ++i) {
      const double share = jumps > 0 ? std::abs(cell.p.q_sfa[i]) / jumps : 1.0 / static_cast<double>(cell.term_count);
      cell.term(i).E_sfa = E_sfa * share;
    }
    cell.s.E_sfa = E_sfa;
  }

  static FieldTable fields() {
    using P = Parameters;
    using S = State<double>;
    const auto adaptation = [](const Neuron& cell) { return cell.s.E_sfa; };
    return {
        parameter("tau_m", &P::tau_m, 10.0, "ms", positive_or_infinite, "Membrane time constant"),
        parameter("C_m", &P::C_m, 250.0, "pF", positive_or_infinite, "Membrane capacitance"),
        parameter("I_e", &P::I_e, 0.0, "pA", finite, "Constant input current"),
        parameter("c_1", &P::c_1, 0.0, "Hz/mV", finite, "Slope of the linear part of the rate"),
        parameter("c_2", &P::c_2, 1.238, "Hz", finite, "Factor of the exponential part of the rate"),
        parameter("c_3", &P::c_3, 0.25, "1/mV", non_negative, "Steepness of the exponential part of the rate"),
        parameter("dead_time", &P::dead_time, 1.0, "ms", non_negative_or_infinite,
                  "Silence after a spike, at least one step; 0 allows several spikes in a step"),
        parameter("dead_time_random", &P::dead_time_random, false,
                  "Draw each dead time from a gamma distribution with the mean `dead_time`"),
        parameter("dead_time_shape", &P::dead_time_shape, 1, "", {1, largest, false, "at least 1"},
                  "Shape of that gamma distribution"),
        remaining_dead_time(),
        parameter("with_reset", &P::with_reset, true, "Reset the potential to 0 at a spike"),
        kernel_field("tau_sfa", &P::tau_sfa, "ms", positive_or_infinite, "Time constants of the parts of `E_sfa`"),
        kernel_field("q_sfa", &P::q_sfa, "mV", finite, "Jumps of the parts of `E_sfa` at a spike"),
        parameter("has_scalar_kernel", &P::has_scalar_kernel, false, "The kernel was given as two numbers").hidden(),
        state("V_m", &S::V, 0.0, "mV", finite, "Membrane potential, which rests at 0").recordable(),
        computed<PpPscDelta>("E_sfa", adaptation, set_adaptation, "mV", finite,
                             "Adaptive threshold; a new value is shared among its parts in proportion to `q_sfa`")
            .recordable(),
        internal("adaptation", &S::E_sfa, "`E_sfa` in the last step, before any jump"),
        internal("dead_steps", &S::dead_steps, "Steps of the dead time still to come"),
        term_state("E_sfa_", &Term<double>::E_sfa, "mV", "One part of `E_sfa`"),
    };
  }

  static void amend(const Parameters&, Parameters& p, Given given) {
    const Value* tau = given.find("tau_sfa");
    const Value* q = given.find("q_sfa");
    if (!tau && !q) return;
    p.has_scalar_kernel = !(tau && tau->is_list()) && !(q && q->is_list());
    // One number alone makes a kernel, with the published time constant or with no jump.
    if (p.has_scalar_kernel && p.tau_sfa.empty()) p.tau_sfa = {34.0};
    if (p.has_scalar_kernel && p.q_sfa.empty()) p.q_sfa = {0.0};
  }

  static void validate(const Parameters& p) {
    require_same_length("tau_sfa", p.tau_sfa.size(), "q_sfa", p.q_sfa.size());
  }

  static void regrid(const Neuron& cell) { cell.s.dead_steps = step_count(cell.p.t_ref_remaining, cell.grid); }
  static void adjust(const Parameters&, const Neuron& cell, Given given) {
    if (given.contains("t_ref_remaining")) regrid(cell);
  }

  static Constants<double> derive(const Parameters& p, TimeGrid grid) {
    const Leak leak{p.tau_m, p.C_m, grid.resolution()};
    const double seconds = leak.h * 1e-3;
    const double dead_time = p.dead_time == 0 ? 0.0 : std::max(p.dead_time, leak.h);
    return {.decay = leak.decay(),
            .gain = leak.gain_as_delta(),
            .I_e = p.I_e,
            .hazard_per_mV = p.c_1 * seconds,
            .log2_bound_at_zero = std::log2(std::max(p.c_2 * seconds, 0.0)),
            .log2_bound_per_mV = p.c_3 * std::numbers::log2e,
            .hazard_at_zero = p.c_2 * seconds,
            .c_3 = p.c_2 == 0 ? 0.0 : p.c_3,
            .dead_time = dead_time,
            .dead_steps = step_count(dead_time, grid),
            .gamma_shape = p.dead_time_random ? static_cast<double>(p.dead_time_shape) : 0.0,
            .resets = p.with_reset ? 1.0 : 0.0};
  }
  static std::size_t term_count(const Parameters& p) { return p.tau_sfa.size(); }
  static TermConstants<double> derive_term(const Parameters& p, TimeGrid grid, std::size_t term) {
    return {std::exp(-grid.resolution() / p.tau_sfa[term]), p.q_sfa[term]};
  }

  template <class Real>
  static void step(State<Real>& s, const Constants<Real>& k, const Io<PpPscDelta, Real>& io) {
    Real E_sfa = 0.0;
    for (std::size_t i = 0; i < io.term_count(); ++i) E_sfa += io.term(i).E_sfa *= io.term_constants(i).decay;
    s.E_sfa = E_sfa;
    s.V = k.gain * (io.current() + k.I_e) + k.decay * s.V + io.spikes();
    const Real V = s.V - E_sfa;
    const auto dead = count_down(s.dead_steps);

    // The chance of a spike is below the hazard, so a draw above the hazard needs no closer look.
    const Real draw = io.uniform();
    const auto spared =
        surely_exceeds_power_of_two(draw - k.hazard_per_mV * V, k.log2_bound_at_zero + k.log2_bound_per_mV * V);
    if (const auto candidates = !(dead | spared); any(candidates)) [[unlikely]] {
      require_finite(io, candidates, V);
      for_each_lane(io.lanes(candidates), [&](int lane) { settle(s, k, io, lane); });
    }
  }

  template <class Real>
  static void settle(State<Real>& s, const Constants<Real>& k, const Io<PpPscDelta, Real>& io, int lane) {
    const double V = s.V[lane] - s.E_sfa[lane];
    const double hazard = k.hazard_per_mV[lane] * V + k.hazard_at_zero[lane] * std::exp(k.c_3[lane] * V);
    // The draw places the first spike within the step's hazard; any others are a Poisson count over what is left.
    const double hazard_left = hazard + std::log1p(-io.uniform()[lane]);
    if (!(hazard_left > 0)) return;
    double spikes = 1;
    if (k.dead_time[lane] == 0) {
      spikes += hazard_left > limits::spikes_per_step ? hazard_left : io.random(lane).poisson(hazard_left);
    } else if (const double shape = k.gamma_shape[lane]; shape > 0) {
      s.dead_steps[lane] = step_count(io.random(lane).gamma(shape) / shape * k.dead_time[lane], io.context().grid);
    } else {
      s.dead_steps[lane] = k.dead_steps[lane];
    }
    io.fire(lane, spikes);
    for (std::size_t i = 0; i < io.term_count(); ++i)
      io.term(i).E_sfa[lane] += io.term_constants(i).jump[lane] * spikes;
    if (k.resets[lane] != 0) s.V[lane] = 0;
  }
};

const BuiltinNeuron registration{"pp_psc_delta", define_builtin<PpPscDelta>};

}  // namespace
}  // namespace nestling
