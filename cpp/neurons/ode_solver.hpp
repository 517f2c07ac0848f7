#pragma once

// Takes one step of a population of an `OdeModel`. Most neurons cross it in a single Fehlberg step, which is tried
// in place. The others queue up to be subdivided, by GSL or in lanes.

#include "nestling/core/gsl_stepper.hpp"
#include "nestling/neurons/ode_trial.hpp"

namespace nestling::ode {

/// For one neuron in one step. A spike takes a few hundred.
inline constexpr std::size_t most_attempts = 250'000;

/// This thread's list of neurons that wait to be subdivided.
std::vector<std::uint32_t>& empty_queue();
void enqueue(std::vector<std::uint32_t>& queue, std::size_t block, unsigned lanes);
void sort_fired(const StepContext& context);
[[noreturn]] void give_up(const StepContext& context, std::size_t neuron);

/// Copies the numbers of one neuron's `Struct`. A stride is 1 in a struct of doubles, `block_size` in one of lanes.
template <class Struct>
void copy_numbers(const double* from, int from_stride, double* to, int to_stride) {
#pragma GCC unroll 32
  for (std::size_t i = 0; i < sizeof(Struct) / sizeof(double); ++i) to[i * to_stride] = from[i * from_stride];
}

template <class Struct>
double* numbers(Struct& values) {
  return reinterpret_cast<double*>(&values);
}

/// Neurons part of the way through a step, away from their population.
template <class Model, class Real>
struct Progress {
  typename Model::template State<Real> state;
  typename Model::template Constants<Real> constants;
  Real current, spikes, time, attempts;

  void load(int lane, const StepContext& context, std::size_t neuron) {
    copy_numbers<OneState>(home(context, neuron), block_size, numbers(state) + lane, stride);
    copy_numbers<OneConstants>(context.constants[neuron / block_size] + neuron % block_size, block_size,
                               numbers(constants) + lane, stride);
    numbers(current)[lane] = context.currents ? context.currents[neuron] : 0.0;
    numbers(spikes)[lane] = context.spikes[neuron];
    numbers(time)[lane] = numbers(attempts)[lane] = 0.0;
  }
  void store(int lane, const StepContext& context, std::size_t neuron) {
    copy_numbers<OneState>(numbers(state) + lane, stride, home(context, neuron), block_size);
  }

 private:
  using OneState = typename Model::template State<double>;
  using OneConstants = typename Model::template Constants<double>;
  // NOLINTNEXTLINE(bugprone-sizeof-expression): Real may be double itself.
  static constexpr int stride = sizeof(Real) / sizeof(double);

  static double* home(const StepContext& context, std::size_t neuron) {
    return context.state + neuron / block_size * context.state_stride + neuron % block_size;
  }
};

template <class Model>
struct GslNeuron : Progress<Model, double> {
  /// The last exponentials. They recur when a substep starts where one ended, and while the potential is held.
  struct {
    double exponent = 0.0, value = 1.0;
  } last[Model::exponentials + 1];
};

template <class Model>
int slopes_for_gsl(double /*time*/, const double* y, double* slopes, void* system) {
  auto& neuron = *static_cast<GslNeuron<Model>*>(system);
  double point[Model::dimension];
  double exponentials[Model::exponentials + 1];
  // One at a time: GSL has only just stored them so, and a wider load would stall.
  for (int i = 0; i < Model::dimension; ++i) point[i] = static_cast<const volatile double*>(y)[i];
  Model::prepare(point, neuron.state, neuron.constants, exponentials);
  for (int i = 0; i < Model::exponentials; ++i) {
    if (exponentials[i] != neuron.last[i].exponent) neuron.last[i] = {exponentials[i], std::exp(exponentials[i])};
    exponentials[i] = neuron.last[i].value;
  }
  Model::slopes(point, exponentials, neuron.state, neuron.constants, neuron.current, slopes);
  return 0;
}

template <class Model>
__attribute__((noinline)) void subdivide_with_gsl(const StepContext& context, std::span<const std::uint32_t> queue) {
  thread_local GslStepper stepper(Model::dimension, slopes_for_gsl<Model>);
  const double end = context.grid.resolution();
  for (const std::uint32_t index : queue) {
    GslNeuron<Model> neuron;
    neuron.load(0, context, index);
    const auto tolerance = Model::template tolerance<double>(neuron.constants);
    stepper.start(&neuron, tolerance, Model::has_relative_tolerance ? tolerance : 0.0);
    while (neuron.time < end) {
      if (stepper.attempts() >= most_attempts) give_up(context, index);
      if (!stepper.step(neuron.time, end, neuron.state.step_size, neuron.state.y)) continue;
      if (Model::is_unstable(neuron.state)) context.fail(index, "NumericalInstability", Model::instability);
      if (Model::after_substep(neuron.state, neuron.constants, neuron.spikes)) context.fired->push_back(index);
      neuron.spikes = 0.0;
    }
    neuron.store(0, context, index);
  }
}

/// Makes the result of a trial the state of the `accepted` lanes. `neuron_in(lane)` is an index in the population.
template <class Model, class Real>
void accept(const typename Trial<Model, Real>::Block& block, const Real& spikes, const typename Real::Mask& accepted,
            unsigned occupied, const StepContext& context, const auto& neuron_in) {
  auto next = *block.state;
#pragma GCC unroll 8
  for (int i = 0; i < Model::dimension; ++i) next.y[i] = block.result[i];
  if (const unsigned lanes = (Model::is_unstable(next) & accepted).bits() & occupied) [[unlikely]] {
    context.fail(neuron_in(std::countr_zero(lanes)), "NumericalInstability", Model::instability);
  }
  const auto fires = Model::after_substep(next, *block.constants, spikes);
  for_each_lane((fires & accepted).bits() & occupied, [&](int lane) {
    const std::size_t neuron = neuron_in(lane);
    context.fire(neuron / block_size, 1U << neuron % block_size);
  });
  Real* members = reinterpret_cast<Real*>(block.state);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < sizeof(next) / sizeof(Real); ++i) {
    members[i] = select(accepted, reinterpret_cast<const Real*>(&next)[i], members[i]);
  }
}

/// Subdivides as GSL does, with each lane at its own time and step size. A lane that finishes takes the next neuron.
template <class Model, class Real>
class Subdivision {
 public:
  Subdivision(const StepContext& context, Trial<Model, Real>& trial)
      : context_(context), trial_(trial), end_(context.grid.resolution()) {}

  void run(std::span<const std::uint32_t> queue) {
    queue_ = queue;
    while (!queue_.empty() && busy_ < capacity * block_size) {
      if (busy_ % block_size == 0) progress_[busy_ / block_size] = {};
      take_next(busy_++);
    }
    while (busy_ > 0) {
      const int blocks = (busy_ + block_size - 1) / block_size;
      for (int b = 0; b < blocks; ++b) set_up(b);
      trial_.run(blocks, Model::has_relative_tolerance);
      for (int b = 0; b < blocks; ++b) measure_error(b);
      for (int b = 0; b < blocks; ++b) {
        const auto& block = trial_.blocks[b];
        divisor_[b] = fehlberg::suggested_divisor(error_ratio_[b], block.with_libm, block.without_libm);
      }
      std::uint64_t finished = 0;
      for (int b = 0; b < blocks; ++b) finished |= std::uint64_t{conclude(b)} << (b * block_size);
      // From the top, so that a neuron that moves down into a gap is never a finished one.
      for (; finished != 0; finished ^= std::bit_floor(finished)) release(63 - std::countl_zero(finished));
    }
  }

 private:
  static constexpr int capacity = Trial<Model, Real>::capacity;
  static_assert(capacity * block_size <= 64);

  void take_next(unsigned slot) {
    neurons_[slot] = queue_.front();
    queue_ = queue_.subspan(1);
    progress_[slot / block_size].load(slot % block_size, context_, neurons_[slot]);
  }

  void release(unsigned slot) {
    progress_[slot / block_size].store(slot % block_size, context_, neurons_[slot]);
    if (!queue_.empty()) return take_next(slot);
    const auto first_number = [this](unsigned s) { return numbers(progress_[s / block_size]) + s % block_size; };
    neurons_[slot] = neurons_[--busy_];
    copy_numbers<Progress<Model, double>>(first_number(busy_), block_size, first_number(slot), block_size);
  }

  void set_up(int b) {
    auto& progress = progress_[b];
    const int count = busy_ - b * block_size;
    trial_.blocks[b].set_up(progress.state, progress.constants, progress.current,
                            min(progress.state.step_size, end_ - progress.time),
                            (1U << (count < block_size ? count : block_size)) - 1);
  }

  void measure_error(int b) {
    const auto& block = trial_.blocks[b];
    const auto tolerance = Model::template tolerance<Real>(*block.constants);
    Real worst{};
    for (int i = 0; i < Model::dimension; ++i) {
      Real allowed = tolerance;
      if constexpr (Model::has_relative_tolerance) {
        allowed += tolerance * abs(block.size * block.slopes[fehlberg::stages][i]);
      }
      worst = max(worst, block.error(i) / allowed);
    }
    error_ratio_[b] = worst;
  }

  /// Returns the lanes that have reached the end of the step.
  unsigned conclude(int b) {
    auto& progress = progress_[b];
    const auto& block = trial_.blocks[b];
    const unsigned occupied = block.with_libm | block.without_libm;
    const auto neuron_in = [&](int lane) { return neurons_[b * block_size + lane]; };

    Real zero_if_finite{};
    for (int i = 0; i < Model::dimension; ++i) zero_if_finite += 0.0 * block.result[i];
    const Real time = select(progress.state.step_size > block.size, Real(end_), progress.time + block.size);
    const auto verdict = fehlberg::judge(error_ratio_[b], divisor_[b], zero_if_finite == 0.0, block.size, time);
    accept<Model>(block, progress.spikes, verdict.accepted, occupied, context_, neuron_in);
    progress.state.step_size = verdict.next_size;
    progress.spikes = select(verdict.accepted, 0.0, progress.spikes);
    progress.time = select(verdict.accepted, time, progress.time);
    progress.attempts += 1.0;
    if (const unsigned lanes = (progress.attempts > most_attempts).bits() & occupied) [[unlikely]] {
      give_up(context_, neuron_in(std::countr_zero(lanes)));
    }
    return (progress.time >= end_).bits() & occupied;
  }

  alignas(64) Progress<Model, Real> progress_[capacity];
  Real error_ratio_[capacity], divisor_[capacity];
  std::uint32_t neurons_[capacity * block_size];
  int busy_ = 0;  ///< Neurons fill the lowest lanes, so that as few blocks run as can.
  std::span<const std::uint32_t> queue_;
  const StepContext& context_;
  Trial<Model, Real>& trial_;
  double end_;
};

/// Crosses the step at once where GSL would, and queues the other neurons.
template <class Model, class Real>
void try_whole_step(const Blocks<Model, Real>& blocks, Trial<Model, Real>& trial, std::vector<std::uint32_t>& queue) {
  const double size = blocks.context.grid.resolution();
  for (std::size_t next = 0; next < blocks.size();) {
    std::size_t origins[Trial<Model, Real>::capacity];
    int count = 0;
    for (; next < blocks.size() && count < trial.capacity; ++next) {
      const auto io = blocks[next];
      auto& state = io.state();
      Model::before_step(state);
      state.step_size = select(state.step_size > 0.0, state.step_size, size);
      if (io.lanes(state.step_size >= size) == 0) {
        enqueue(queue, next, io.active());
        continue;
      }
      trial.blocks[count].set_up(state, io.constants(), io.current(), size, io.active());
      origins[count++] = next;
    }
    trial.run(count, false);
    for (int b = 0; b < count; ++b) {
      const auto& block = trial.blocks[b];
      const auto io = blocks[origins[b]];
      // The absolute tolerance alone is stricter than GSL, and spares the slopes at the result. The step size can
      // stay: GSL would not shrink it, and all sizes of a step or more act alike.
      const auto tolerance = Model::template tolerance<Real>(*block.constants);
      auto accepted = block.state->step_size >= size;
#pragma GCC unroll 2
      for (int i = 0; i < Model::dimension; ++i) accepted = accepted & (block.error(i) < tolerance);
      accept<Model>(block, io.spikes(), accepted, io.active(), blocks.context,
                    [&](int lane) { return origins[b] * block_size + lane; });
      if (const unsigned lanes = io.lanes(!accepted)) enqueue(queue, origins[b], lanes);
    }
  }
}

template <class Model, class Real>
void advance(const Blocks<Model, Real>& blocks) {
  const StepContext& context = blocks.context;
  auto& queue = empty_queue();
  Trial<Model, Real> trial;
  try_whole_step(blocks, trial, queue);
  if (!queue.empty() && context.ode_solver == OdeSolver::gsl) {
    subdivide_with_gsl<Model>(context, queue);
  } else if (!queue.empty()) {
    out_of_line<Real>([&] { Subdivision<Model, Real>(context, trial).run(queue); });
  }
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    const auto io = blocks[block];
    Model::after_step(io.state(), io.constants(), io);
  }
  sort_fired(context);
}

}  // namespace nestling::ode
