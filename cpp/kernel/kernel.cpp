// A kernel's life, and its calls that run the network.
#include <iostream>

#include "nestling/core/lanes.hpp"
#include "nestling/kernel/state.hpp"

namespace nestling {

Kernel::State::State(Host given)
    : host(std::move(given)),
      network(host.communicator ? host.communicator->rank() : 0, host.communicator ? host.communicator->size() : 1) {
  environment().console = {.message =
                               [this](Severity severity, std::string_view text) {
                                 if (severity < host.verbosity) return;
                                 if (host.console.message) return host.console.message(severity, text);
                                 std::cerr << "nestling: " << text << '\n';
                               },
                           .print =
                               [this](std::string_view text) {
                                 if (host.console.print) return host.console.print(text);
                                 std::cout << text << std::flush;
                               }};
}

void Kernel::State::poll() const {
  const double now = environment().grid.to_ms(environment().now);
  if (host.keep_going && !host.keep_going(now)) throw Interrupted("stopped at ", now, " ms");
}

Kernel::Kernel(std::shared_ptr<Communicator> communicator)
    : state_(std::make_unique<State>(Host{.communicator = std::move(communicator)})) {
  instruction_set();  // A bad NESTLING_SIMD is reported here, and not in the middle of a run.
}
Kernel::Kernel(Kernel&&) noexcept = default;
Kernel& Kernel::operator=(Kernel&&) noexcept = default;
Kernel::~Kernel() = default;

void Kernel::reset() { state_ = std::make_unique<State>(state_->host); }
void Kernel::set_console(Console console) { state_->host.console = std::move(console); }
void Kernel::set_progress_callback(std::function<bool(double)> keep_going) {
  state_->host.keep_going = std::move(keep_going);
}

void Kernel::simulate(double ms) {
  in_context([&] { return join("Simulate(", ms, ")"); },
             [&] {
               if (state_->is_between_prepare_and_cleanup)
                 throw KernelException("after Prepare, use Run until Cleanup");
               state_->run(ms);
             });
}

void Kernel::prepare() {
  if (state_->is_between_prepare_and_cleanup) throw KernelException("Prepare was called twice without Cleanup");
  in_context([] { return "Prepare"; }, [&] { state_->prepare(); });
  state_->is_between_prepare_and_cleanup = true;
}

void Kernel::run(double ms) {
  if (!state_->is_between_prepare_and_cleanup) throw KernelException("Run needs Prepare first");
  in_context([&] { return join("Run(", ms, ")"); }, [&] { state_->run(ms); });
}

void Kernel::cleanup() {
  if (!state_->is_between_prepare_and_cleanup) throw KernelException("Cleanup needs Prepare first");
  state_->is_between_prepare_and_cleanup = false;
}

}  // namespace nestling
