#pragma once

#include "nestling/core/fehlberg.hpp"
#include "nestling/core/wide_lanes.hpp"
#include "nestling/neurons/model.hpp"

namespace nestling::ode {

/// One Fehlberg step of several blocks. Each stage waits for the one before, so a single block would leave the
/// processor idle.
template <class Model, class Real>
struct Trial {
  using State = typename Model::template State<Real>;
  using Constants = typename Model::template Constants<Real>;
  static constexpr int dimension = Model::dimension;
  /// As many blocks as leave room in the first-level cache.
  static constexpr int capacity = dimension <= 3 ? 8 : 4;

  struct alignas(64) Block {
    Real size, current;
    State* state;
    const Constants* constants;
    /// The lanes that hold a neuron, by whether `Model::needs_libm`.
    unsigned with_libm, without_libm;

    void set_up(State& from, const Constants& k, const Real& input, const Real& step, unsigned occupied) {
      state = &from;
      constants = &k;
      current = input;
      size = step;
      with_libm = Model::template needs_libm<Real>(k).bits() & occupied;
      without_libm = occupied & ~with_libm;
    }

    alignas(64) Real result[dimension];
    Real point[dimension];
    Real exponentials[Model::exponentials > 0 ? Model::exponentials : 1];
    /// At each stage, and then at the result.
    Real slopes[fehlberg::stages + 1][dimension];

    Real error(int variable) const {
      Real sum = fehlberg::error_weights[0] * slopes[0][variable];
#pragma GCC unroll 4
      for (int stage = 2; stage < fehlberg::stages; ++stage) {  // Stage 1 has no weight.
        sum += fehlberg::error_weights[stage] * slopes[stage][variable];
      }
      return abs(size * sum);
    }
  };

  /// Steps the first `count` blocks, and leaves their states as they are.
  void run(int count, bool needs_final_slopes) {
    out_of_line<Real>([this, count, needs_final_slopes] {
      bool any_with_libm = false;
      for (int b = 0; b < count; ++b) {
        prepare(blocks[b], blocks[b].state->y);
        any_with_libm |= blocks[b].with_libm != 0;
      }
      for (int stage = 0; stage < fehlberg::stages + needs_final_slopes; ++stage) {
        // Short loops let the processor work on several blocks at once.
        exponentiate_from<Real::width / 2>(0, count, any_with_libm);
        for (int b = 0; b < count; ++b) find_slopes(blocks[b], stage);
        for (int b = 0; b < count && stage < fehlberg::stages; ++b) take_stage(blocks[b], stage);
      }
    });
  }

  Block blocks[capacity];

 private:
  static void prepare(Block& block, const Real* y) {
#pragma GCC unroll 8
    for (int i = 0; i < dimension; ++i) block.point[i] = y[i];
    Model::prepare(block.point, *block.state, *block.constants, block.exponentials);
  }

  template <int Together>
  void exponentiate_from(int first, int count, bool any_with_libm) {
    if constexpr (Together == 1) {
      for (; first < count; ++first) exponentiate(blocks[first]);
    } else {
      for (; !any_with_libm && first + Together <= count; first += Together) {
        for (int i = 0; i < Model::exponentials; ++i) {
          const auto values =
              exponential(Interleaved<Real, Together>::each([&](int b) { return blocks[first + b].exponentials[i]; }));
#pragma GCC unroll 4
          for (int b = 0; b < Together; ++b) blocks[first + b].exponentials[i] = values.block[b];
        }
      }
      exponentiate_from<Together / 2>(first, count, any_with_libm);
    }
  }

  static void exponentiate(Block& block) {
    for (int i = 0; i < Model::exponentials; ++i) {
      Real& values = block.exponentials[i];
      if (block.with_libm == 0) [[likely]] {
        values = exponential(values);
        continue;
      }
      const Real exponents = values;
      if (block.without_libm != 0) values = exponential(values);
      for_each_lane(block.with_libm, [&](int lane) { values[lane] = std::exp(exponents[lane]); });
    }
  }

  static void find_slopes(Block& block, int stage) {
    Model::slopes(block.point, block.exponentials, *block.state, *block.constants, block.current, block.slopes[stage]);
  }

  static void take_stage(Block& block, int stage) {
    const double* weights = fehlberg::weights[stage];
    Real sum[dimension];
#pragma GCC unroll 8
    for (int i = 0; i < dimension; ++i) sum[i] = weights[0] * block.slopes[0][i];
    for (int earlier = 1; earlier <= stage; ++earlier) {
#pragma GCC unroll 8
      for (int i = 0; i < dimension; ++i) sum[i] += weights[earlier] * block.slopes[earlier][i];
    }
#pragma GCC unroll 8
    for (int i = 0; i < dimension; ++i) block.result[i] = sum[i] = block.state->y[i] + block.size * sum[i];
    prepare(block, sum);
  }
};

}  // namespace nestling::ode
