// What the ranks of a distributed run tell each other.
#include <algorithm>
#include <tuple>

#include "nestling/kernel/exchange.hpp"
#include "nestling/kernel/state.hpp"

namespace nestling {

void Kernel::State::agree_with_ranks(Step steps) {
  struct Account {
    std::uint64_t fingerprint;
    std::uint64_t nodes;
    std::uint64_t connect_calls;
    Step now, steps, shortest_delay, longest_delay;
    double resolution;
    Seed seed;
    std::int64_t threads;
    OdeSolver ode_solver;
  };
  const Environment& own = environment();
  const Account mine{fingerprint.value(),
                     network.size(),
                     network.counters.connect_calls,
                     own.now,
                     steps,
                     network.delays.shortest,
                     network.delays.longest,
                     own.grid.resolution(),
                     own.seed,
                     own.threads,
                     ode_solver};
  const auto accounts = gather_from_ranks<Account>(*host.communicator, {&mine, 1}, "starting a run");
  for (std::size_t rank = 1; rank < accounts.size(); ++rank) {
    const Account &first = accounts.front(), &other = accounts[rank];
    const auto require_same = [&](const char* what, auto a, auto b) {
      if (a != b)
        throw KernelException("ranks 0 and ", rank, " have built different networks: ", what, " is ", a, " and ", b);
    };
    require_same("the number of nodes", first.nodes, other.nodes);
    require_same("the number of Connect calls", first.connect_calls, other.connect_calls);
    require_same("the resolution", first.resolution, other.resolution);
    require_same("rng_seed", first.seed.value, other.seed.value);
    require_same("the number of trials", first.seed.trial, other.seed.trial);
    require_same("local_num_threads", first.threads, other.threads);
    require_same("the time", own.grid.to_ms(first.now), own.grid.to_ms(other.now));
    require_same("the time to simulate", own.grid.to_ms(first.steps), own.grid.to_ms(other.steps));
    if (first.fingerprint != other.fingerprint || first.ode_solver != other.ode_solver) {
      throw KernelException("ranks 0 and ", rank,
                            " have built different networks: their calls had different arguments. ",
                            "If the script draws random numbers itself, give them the same seed on every rank");
    }
  }
  for (const Account& account : accounts) network.delays.include({account.shortest_delay, account.longest_delay});
}

void Kernel::State::share_with_ranks() {
  std::vector<Spike> spikes = gather_from_ranks<Spike>(*host.communicator, unshared, "simulating");
  unshared.clear();
  std::sort(spikes.begin(), spikes.end());
  pending.insert(pending.end(), spikes.begin(), spikes.end());
  if (!any_device_needs_all_spikes_) return;

  std::vector<Transit> transits = gather_from_ranks<Transit>(*host.communicator, unshared_transits, "simulating");
  unshared_transits.clear();
  std::stable_sort(transits.begin(), transits.end(), [](const Transit& a, const Transit& b) {
    return std::tie(a.step, a.sender) < std::tie(b.step, b.sender);
  });
  for (const Transit& transit : transits) network.device(transit.observer)->observe({&transit, 1}, environment());
}

void Kernel::synchronize(std::string_view activity) {
  if (state_->environment().ranks > 1) exchange(*state_->host.communicator, activity, {});
}

}  // namespace nestling
