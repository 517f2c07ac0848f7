#pragma once

#include <cstddef>
#include <memory>

namespace nestling {

/// GSL's RKF45 with its standard step control. It keeps nothing of one system, so a thread's neurons can share it.
class GslStepper {
 public:
  /// Writes the slopes at `y`, and returns 0.
  using Slopes = int (*)(double time, const double* y, double* slopes, void* system);

  GslStepper(std::size_t dimension, Slopes slopes);
  ~GslStepper();

  /// Turns to another system. A step may err by `absolute + relative * |size * slope|` in each variable; neither
  /// tolerance may be negative.
  void start(void* system, double absolute, double relative);
  /// Takes one step from `time` towards `end`, and updates `size`, which must not be negative. A step whose result
  /// is not finite is undone and leaves a smaller `size`; the answer is then false.
  bool step(double& time, double end, double& size, double* y);
  /// Steps tried since `start`, whether they stood or not.
  std::size_t attempts() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace nestling
