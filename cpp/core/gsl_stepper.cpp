#include "nestling/core/gsl_stepper.hpp"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <new>

#include "nestling/core/fehlberg.hpp"

// NEST steps with `odeiv`. Its successor `odeiv2` sizes steps differently, and so gives other answers.

namespace nestling {
namespace {

template <class Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

}  // namespace

struct GslStepper::Parts {
  gsl_odeiv_system system{};
  Owned<gsl_odeiv_step> step{nullptr, gsl_odeiv_step_free};
  Owned<gsl_odeiv_control> control{nullptr, gsl_odeiv_control_free};
  Owned<gsl_odeiv_evolve> evolve{nullptr, gsl_odeiv_evolve_free};
};

GslStepper::GslStepper(std::size_t dimension, Slopes slopes) : parts_(std::make_unique<Parts>()) {
  parts_->system = {slopes, nullptr, dimension, nullptr};
  // Given valid arguments, only allocation can reach GSL's error handler, which aborts. The handler belongs to the
  // whole process, so it is put back.
  static std::mutex handler_mutex;
  const std::lock_guard lock(handler_mutex);
  gsl_error_handler_t* const handler = gsl_set_error_handler_off();
  parts_->step.reset(gsl_odeiv_step_alloc(gsl_odeiv_step_rkf45, dimension));
  parts_->control.reset(gsl_odeiv_control_yp_new(1.0, 1.0));
  parts_->evolve.reset(gsl_odeiv_evolve_alloc(dimension));
  gsl_set_error_handler(handler);
  if (!parts_->step || !parts_->control || !parts_->evolve) throw std::bad_alloc();
}

GslStepper::~GslStepper() = default;

void GslStepper::start(void* system, double absolute, double relative) {
  parts_->system.params = system;
  gsl_odeiv_control_init(parts_->control.get(), absolute, relative, 0.0, 1.0);
  gsl_odeiv_evolve_reset(parts_->evolve.get());
}

bool GslStepper::step(double& time, double end, double& size, double* y) {
  const double start = time;
  gsl_odeiv_evolve* evolve = parts_->evolve.get();
  // This fails only if the slopes do.
  gsl_odeiv_evolve_apply(evolve, parts_->control.get(), parts_->step.get(), &parts_->system, &time, end, &size, y);
  // GSL takes an error of NaN for a small one.
  if (std::all_of(y, y + evolve->dimension, [](double value) { return std::isfinite(value); })) return true;
  std::copy_n(evolve->y0, evolve->dimension, y);
  time = start;
  size = fehlberg::least_factor * evolve->last_step;
  return false;
}

std::size_t GslStepper::attempts() const { return parts_->evolve->count; }

}  // namespace nestling
