#pragma once

#include <chrono>

#include "nestling/kernel/fingerprint.hpp"
#include "nestling/kernel/kernel.hpp"
#include "nestling/network/network.hpp"
#include "nestling/network/team.hpp"

namespace nestling {

/// Adds the time of its life to a total, in seconds.
class Stopwatch {
 public:
  explicit Stopwatch(double& total) : total_(total) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { total_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

 private:
  double& total_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// What a kernel's owner gave it, which outlives `reset`.
struct Host {
  std::shared_ptr<Communicator> communicator;
  Console console;
  std::function<bool(double)> keep_going;
  Severity verbosity = Severity::info;
};

/// What the pools of a user's models depend on.
struct UserCode {
  Texts module_names;
  std::vector<std::shared_ptr<void>> libraries;
  std::vector<std::shared_ptr<const NeuronDefinition>> definitions;
};

struct Kernel::State {
  explicit State(Host host);

  Environment& environment() { return network.environment; }
  const Environment& environment() const { return network.environment; }
  void warn(std::string_view text) const { environment().console.message(Severity::warning, text); }
  /// Throws Interrupted if the host wants to stop.
  void poll() const;

  /// Brings everything that a run needs up to date, at a cost that follows what has changed.
  void prepare(Step steps_to_run = 0);
  void run(double ms);
  /// Delivers the spikes in `pending` early, so that they take the synapses that existed when they were fired.
  void deliver_pending();
  /// Tells all ranks what is unshared. They must all call this at the same model time.
  void share_with_ranks();
  /// Notes a successful call that every rank must have made alike.
  template <class... Arguments>
  void note_call(const Arguments&... arguments) {
    if (environment().ranks > 1) (fingerprint.add(arguments), ...);
  }

  Host host;
  UserCode user_code;  ///< Before `network`, so that it is destroyed after it.
  Network network;
  OdeSolver ode_solver = OdeSolver::gsl;
  bool print_time = false;
  bool dict_miss_is_error = true;
  /// The attributes that tune only NEST's internals, as far as they were set.
  Dictionary inert_settings;

  /// The spikes of all ranks that have not been delivered, in order. As in NEST, that happens when the next slice
  /// begins. Slices lie on a grid of their own, so that it does not matter how a run is cut up.
  std::vector<Spike> pending;
  /// This rank's spikes, and its events for devices that need them all, that the other ranks have yet to hear of.
  std::vector<Spike> unshared;
  std::vector<Transit> unshared_transits;
  Fingerprint fingerprint;
  Step slice_end = 0;
  /// The nodes up to this id have taken part in a run.
  std::size_t simulated_nodes = 0;
  bool is_between_prepare_and_cleanup = false;
  /// Why the network is no longer in a state that can be simulated, or empty.
  std::string failure;

  std::int64_t spikes_of_last_run = 0;
  double seconds_creating = 0;
  double seconds_connecting = 0;
  double seconds_simulating = 0;

 private:
  /// Throws unless all ranks have built the same network, and widens the range of delays to theirs.
  void agree_with_ranks(Step steps_to_run);
  void prepare_devices();
  void sort_rows();
  void advance_to(Step end);
  void take_steps(Step end);
  void settle();
  void gather_spikes();
  void inform_devices();
  void flush_recorders();

  Team team_;
  /// The most steps between two polls.
  Step stride_ = 1;
  std::vector<Device*> recorders_;
  std::size_t known_devices_ = 0;
  std::vector<Transit> transits_;
  bool any_device_needs_all_spikes_ = false;
};

}  // namespace nestling
