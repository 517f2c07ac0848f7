#pragma once

#include <chrono>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "convert.hpp"
#include "nestling/kernel/kernel.hpp"

namespace nestling::bindings {

/// A kernel that Python's threads take turns to call. The GIL guards every member, so there is no mutex for `fork`
/// to leave locked.
class SharedKernel {
 public:
  /// `console` is the Python side of messages, screen recorders and the progress bar.
  explicit SharedKernel(py::object console);
  SharedKernel(const SharedKernel&) = delete;
  SharedKernel& operator=(const SharedKernel&) = delete;

  /// Runs `action(kernel)` once earlier calls have ended, then raises or reports what its callbacks collected.
  /// Convert arguments inside the action, and release the GIL there for anything long.
  template <class Action>
  auto call(const Action& action) {
    using Result = decltype(action(*kernel_));
    if constexpr (std::is_void_v<Result>) {
      run_in_turn(std::cref(action));
    } else {
      Result result{};
      run_in_turn([&result, &action](Kernel& kernel) { result = action(kernel); });
      return result;
    }
  }

  /// Runs `advance(ms)` without the GIL, showing progress if it takes long.
  void simulate(void (Kernel::*advance)(double), double ms);
  void reset();
  /// Inside `call`: takes another kernel in place of this one, and outdates all collections.
  void replace(Kernel kernel);
  /// Inside `call`: outdates all collections.
  void begin_generation() { ++generation_; }
  Generation generation() const { return generation_; }
  /// Forgets the calls of threads that do not exist in a forked child.
  void after_fork();

 private:
  using Clock = std::chrono::steady_clock;
  struct Run {
    double start_ms;
    double length_ms;
    Clock::time_point started;
    bool forced_bar;
    bool has_bar = false;
  };

  void run_in_turn(const std::function<void(Kernel&)>& action);
  void wait_for_turn();
  void end_turn();
  void attach_callbacks();
  bool keep_going(double now_ms);
  void show_progress(double now_ms);
  void close_progress_bar();
  /// Calls into Python from within the kernel, which must not see Python's exceptions.
  void call_back(const std::function<void()>& action);

  std::unique_ptr<Kernel> kernel_;
  py::object console_;
  Generation generation_ = 0;
  /// The thread that is in the kernel, then those that wait.
  std::vector<std::thread::id> callers_;
  /// Set in a child that was forked while another thread was changing the network.
  bool torn_ = false;
  std::exception_ptr callback_error_;
  std::vector<std::pair<Severity, std::string>> messages_;
  std::optional<Run> run_;
  Clock::time_point last_poll_;
};

/// Adds to `nestling._core`. Each file of bindings defines one of these at namespace scope.
struct Binder {
  using Function = void (*)(py::module_& module, py::class_<SharedKernel>& kernel);
  explicit Binder(Function bind) { all().push_back(bind); }
  static std::vector<Function>& all();
};

}  // namespace nestling::bindings
