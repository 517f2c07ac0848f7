#include "shared_kernel.hpp"

#include <algorithm>

namespace nestling::bindings {
namespace {

using namespace std::chrono_literals;

/// Taking the GIL from a busy Python thread costs 5 ms, so it is not done more often than this.
constexpr auto signal_poll_interval = 40ms;
constexpr auto turn_poll_interval = 200us;
constexpr auto progress_bar_delay = 2s;

}  // namespace

SharedKernel::SharedKernel(py::object console) : kernel_(std::make_unique<Kernel>()), console_(std::move(console)) {
  attach_callbacks();
}

void SharedKernel::attach_callbacks() {
  kernel_->set_console({
      .message = [this](Severity severity, std::string_view text) { messages_.emplace_back(severity, text); },
      .print = [this](std::string_view text) { call_back([&] { console_.attr("write")(to_python_text(text)); }); },
  });
  kernel_->set_progress_callback([this](double now_ms) { return keep_going(now_ms); });
}

void SharedKernel::call_back(const std::function<void()>& action) {
  const py::gil_scoped_acquire gil;
  try {
    action();
  } catch (...) {
    if (!callback_error_) callback_error_ = std::current_exception();
  }
}

bool SharedKernel::keep_going(double now_ms) {
  if (const auto now = Clock::now(); now - last_poll_ >= signal_poll_interval && !callback_error_) {
    last_poll_ = now;
    call_back([&] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (run_ && (run_->forced_bar || now - run_->started >= progress_bar_delay)) show_progress(now_ms);
    });
  }
  return !callback_error_;
}

void SharedKernel::show_progress(double now_ms) {
  run_->has_bar = true;
  const std::chrono::duration<double> elapsed = Clock::now() - run_->started;
  console_.attr("show_progress")(now_ms - run_->start_ms, run_->length_ms, elapsed.count(), run_->forced_bar);
}

void SharedKernel::close_progress_bar() {
  if (run_->has_bar || run_->forced_bar) {
    call_back([&] { show_progress(kernel_->get_kernel_status("biological_time").real()); });
    call_back([&] { console_.attr("close_progress")(); });
  }
  run_.reset();
}

void SharedKernel::wait_for_turn() {
  const auto self = std::this_thread::get_id();
  if (std::find(callers_.begin(), callers_.end(), self) != callers_.end()) {
    throw KernelException("the kernel cannot be called from a signal handler or callback that interrupts another call");
  }
  callers_.push_back(self);
  while (callers_.front() != self) {
    {
      const py::gil_scoped_release no_gil;
      std::this_thread::sleep_for(turn_poll_interval);
    }
    if (PyErr_CheckSignals() != 0) {
      std::erase(callers_, self);
      throw py::error_already_set();
    }
  }
}

void SharedKernel::end_turn() {
  if (run_) close_progress_bar();
  const auto messages = std::exchange(messages_, {});
  const auto error = std::exchange(callback_error_, nullptr);
  std::erase(callers_, std::this_thread::get_id());
  for (const auto& [severity, text] : messages) {
    console_.attr("report")(static_cast<int>(severity), to_python_text(text));
  }
  if (error) std::rethrow_exception(error);
}

void SharedKernel::run_in_turn(const std::function<void(Kernel&)>& action) {
  if (torn_) {
    throw KernelException("this process was forked while another thread was using the kernel; call ResetKernel first");
  }
  wait_for_turn();
  try {
    action(*kernel_);
  } catch (const std::exception&) {
    end_turn();  // Throws the KeyboardInterrupt, say, that made the kernel stop.
    throw;
  }
  end_turn();
}

void SharedKernel::simulate(void (Kernel::*advance)(double), double ms) {
  call([&](Kernel& kernel) {
    run_ = Run{.start_ms = kernel.get_kernel_status("biological_time").real(),
               .length_ms = ms,
               .started = Clock::now(),
               .forced_bar = kernel.get_kernel_status("print_time").flag()};
    const py::gil_scoped_release no_gil;
    (kernel.*advance)(ms);
  });
}

void SharedKernel::reset() {
  if (std::exchange(torn_, false)) {
    // A half-changed network cannot even be destroyed safely.
    static const auto abandoned = new std::vector<std::unique_ptr<Kernel>>;
    abandoned->push_back(std::exchange(kernel_, std::make_unique<Kernel>()));
    attach_callbacks();
  }
  call([&](Kernel& kernel) {
    kernel.reset();
    begin_generation();
  });
}

void SharedKernel::replace(Kernel kernel) {
  *kernel_ = std::move(kernel);
  attach_callbacks();
  begin_generation();
}

void SharedKernel::after_fork() {
  const auto self = std::this_thread::get_id();
  if (!callers_.empty() && callers_.front() != self) {
    torn_ = true;
    run_.reset();
    callback_error_ = nullptr;
    new (&messages_) decltype(messages_);  // The other thread may have been appending to it.
  }
  std::erase_if(callers_, [&](std::thread::id caller) { return caller != self; });
}

}  // namespace nestling::bindings
