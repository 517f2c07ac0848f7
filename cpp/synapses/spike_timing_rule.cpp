#include "nestling/synapses/spike_timing_rule.hpp"

namespace nestling {

static_assert(offsetof(SpikeTiming, t_lastspike) == SpikeTiming::last_spike_column * sizeof(double));
static_assert(offsetof(SpikeTiming, t_created) == SpikeTiming::created_column * sizeof(double));

FieldTable SpikeTiming::timing_fields(double weight, std::string_view tau_name, double tau) {
  using S = SpikeTiming;
  return {
      weight_field(weight),
      parameter(tau_name, &S::tau_plus, tau, "ms", non_negative_or_infinite, "Time constant of the presynaptic trace"),
      state("Kplus", &S::Kplus, 0.0, "", non_negative, "Presynaptic trace just after the last spike"),
      last_spike_field(&S::t_lastspike, 0.0),
      internal("t_created", &S::t_created, "Stamp at which the synapse was made"),
  };
}

void require_sign_of_bound(double weight, double Wmax) {
  if (weight != 0 && (weight < 0) != (Wmax < 0)) {
    throw BadProperty("weight and Wmax must have the same sign, got ", weight, " and ", Wmax);
  }
}

// How many spikes a synapse has missed is as good as random, so a loop over them would be mispredicted once or twice
// for each. Instead every candidate is written to a queue, and the queue's end moves on only for those that count.
std::span<const Pairings::Pairing> Pairings::find(const SynapseRun& run, std::uint32_t begin, std::uint32_t end,
                                                  Step last, DecayTable& post_decay) {
  const Projection& projection = run.projection;
  const SpikeHistory* histories = run.spike.histories;
  const std::uint16_t* targets = projection.targets.data();
  const double* weights = projection.weights().values.data();
  const bool shares_delay = projection.shares_delay();
  const Step shared_delay = projection.delay;
  const Step now = run.stamp();
  Pairing* queue = found_.data();
  std::size_t count = 0;

  std::array<const PastSpike*, batch> latest;
  for (std::uint32_t synapse = begin; synapse < end; ++synapse) {
    latest[synapse - begin] = &histories[targets[synapse]].spikes.back();
    __builtin_prefetch(latest[synapse - begin]);
    __builtin_prefetch(weights + synapse);
  }
  for (std::uint32_t synapse = begin; synapse < end; ++synapse) {
    const Step delay = shares_delay ? shared_delay : projection.delay_of(synapse);
    const Step until = now - delay;
    const PastSpike* post = latest[synapse - begin];
    const PastSpike* before = post;
    if (post->stamp >= until) [[unlikely]] {
      // A spike that arrives together with the presynaptic one is paired with the last, but is not yet in the trace.
      while (post->stamp > until) --post;
      for (before = post; before->stamp == until;) --before;
    }
    post_traces_[synapse - begin] =
        before->trace * post_decay(until - before->stamp, histories[targets[synapse]].tau_minus);
    queue[count] = {post, last - delay, synapse};
    count += post->stamp > last - delay ? 1 : 0;
  }
  for (std::size_t next = 0; next < count;) {
    if (found_.size() < count + batch + 1) {
      found_.resize(2 * found_.size());
      queue = found_.data();
    }
    for (const std::size_t round_end = count; next < round_end; ++next) {
      const Pairing earlier{queue[next].post - 1, queue[next].since, queue[next].synapse};
      queue[count] = earlier;
      count += earlier.post->stamp > earlier.since ? 1 : 0;
    }
  }
  return {queue, count};
}

}  // namespace nestling
