#include "nestling/network/stimuli.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "nestling/network/network.hpp"

namespace nestling {
namespace {

using Kind = Emission::Kind;

constexpr std::uint32_t sources_per_group = 64;

std::size_t padded(std::size_t size) { return (size + random_group - 1) / random_group * random_group; }

bool is_contiguous(const RowRef& ref) {
  const std::uint16_t* targets = ref.projection->targets.data() + ref.row.begin;
  for (std::size_t i = 0; i < ref.row.size(); ++i) {
    if (targets[i] != targets[0] + i) return false;
  }
  return true;
}

}  // namespace

void Stimuli::Keys::resize(std::size_t size) {
  for (auto* column : {&generators, &targets, &repeats}) column->resize(size, 0);
}

void Stimuli::rebuild() {
  const Network& network = shard_.network();
  sources_.clear();
  keys_.resize(0);
  std::vector<std::uint32_t> times_seen;
  for (const auto& device : network.devices) {
    const Signal signal = device->signal();
    if (signal == Signal::spikes && shard_.owns(device->id)) sources_.push_back({.device = device.get()});
    if (signal != Signal::private_spikes && signal != Signal::current) continue;
    Source source{.device = device.get(), .first_key = keys_.targets.size()};
    for (const RowIndex* index : {&shard_.synapses.onto_neurons, &shard_.synapses.onto_devices}) {
      for (const RowRef& ref : index->of(device->id)) {
        source.feeds.push_back({ref, is_contiguous(ref)});
        times_seen.resize(network.size() + 1);
        for (std::size_t synapse = ref.row.begin; synapse < ref.row.end; ++synapse) {
          const NodeId target = shard_.target_of(*ref.projection, synapse);
          keys_.generators.push_back(device->id);
          keys_.targets.push_back(target);
          keys_.repeats.push_back(times_seen[target]++);
        }
      }
    }
    source.size = keys_.targets.size() - source.first_key;
    for (std::size_t key = source.first_key; key < keys_.targets.size(); ++key) times_seen[keys_.targets[key]] = 0;
    if (source.size > 0) sources_.push_back(std::move(source));
  }
  keys_.resize(keys_.targets.size() + random_group);
  active_.clear();
  refresh_all();
}

Stimuli::Source* Stimuli::find(NodeId generator) {
  const auto place = std::partition_point(sources_.begin(), sources_.end(),
                                          [&](const Source& source) { return source.device->id < generator; });
  return place != sources_.end() && place->device->id == generator ? &*place : nullptr;
}

void Stimuli::refresh(const Device& device) {
  const Source* source = find(device.id);
  if (!source) return;
  const auto index = static_cast<std::size_t>(source - sources_.data());
  next_ask_ = ask_group_at_[index / sources_per_group] = ask_at_[index] = 0;
}

void Stimuli::refresh_all() {
  ask_at_.assign(sources_.size(), 0);
  ask_group_at_.assign(sources_.size() / sources_per_group + 1, 0);
  for (Source& source : sources_) source.normals_group = never;
  next_ask_ = 0;
  poisson_keys_are_stale_ = true;
}

bool Stimuli::ask(Active& entry, Step step) {
  Source& source = sources_[entry.source];
  Emission& emission = source.emission;
  const bool was_poisson = emission.kind == Kind::poisson;
  emission = {};
  if (!source.device->frozen) source.device->emit(step, emission);
  if (emission.kind == Kind::poisson && !(emission.mean > 0)) emission.kind = Kind::nothing;
  const bool is_poisson = emission.kind == Kind::poisson;
  if (is_poisson) source.table.set_mean(std::min(emission.mean, limits::spikes_per_step));
  entry.silent_below = is_poisson && source.size == 1 ? source.table.first_threshold() : 0;
  poisson_keys_are_stale_ |= is_poisson != was_poisson;
  ask_at_[entry.source] = emission.until;
  return emission.kind != Kind::nothing;
}

void Stimuli::ask_devices(Step step) {
  std::vector<Active> active;
  active.reserve(active_.size());
  auto before = active_.begin();
  next_ask_ = never;
  for (std::uint32_t first = 0; first < sources_.size(); first += sources_per_group) {
    const std::size_t last = std::min<std::size_t>(first + sources_per_group, sources_.size());
    Step& earliest = ask_group_at_[first / sources_per_group];
    if (earliest > step) {
      while (before != active_.end() && before->source < last) active.push_back(*before++);
    } else {
      earliest = never;
      for (std::uint32_t i = first; i < last; ++i) {
        const bool was_active = before != active_.end() && before->source == i;
        Active entry = was_active ? *before++ : Active{i, 0, 0};
        if (ask_at_[i] <= step ? ask(entry, step) : was_active) active.push_back(entry);
        earliest = std::min(earliest, ask_at_[i]);
      }
    }
    next_ask_ = std::min(next_ask_, earliest);
  }
  active_ = std::move(active);
  if (poisson_keys_are_stale_) gather_poisson_keys();
}

void Stimuli::gather_poisson_keys() {
  poisson_keys_.resize(0);
  for (Active& active : active_) {
    const Source& source = sources_[active.source];
    if (source.emission.kind != Kind::poisson) continue;
    active.first_word = static_cast<std::uint32_t>(poisson_keys_.targets.size());
    for (const auto column : {&Keys::generators, &Keys::targets, &Keys::repeats}) {
      const std::uint32_t* first = (keys_.*column).data() + source.first_key;
      (poisson_keys_.*column).insert((poisson_keys_.*column).end(), first, first + source.size);
    }
  }
  poisson_keys_.resize(padded(poisson_keys_.targets.size()));
  words_.resize(4 * poisson_keys_.targets.size());
  words_group_ = -1;
  poisson_keys_are_stale_ = false;
}

void Stimuli::advance(Step step, std::vector<Spike>& spikes) {
  if (step >= next_ask_) ask_devices(step);
  const std::size_t size = poisson_keys_.targets.size();
  // One counter gives four words, which serve four steps.
  if (size > 0 && step / 4 != words_group_) {
    words_group_ = step / 4;
    threefry(
        random_key(shard_.network().environment.seed, Purpose::stimulus_step, static_cast<std::uint64_t>(words_group_)),
        poisson_keys_.generators.data(), poisson_keys_.targets.data(), poisson_keys_.repeats.data(), 0, size,
        words_.data());
  }
  const std::uint32_t* words = words_.data() + step % 4 * size;
  for (const Active& active : active_) {
    if (active.silent_below == 0 || words[active.first_word] >= active.silent_below) {
      send(sources_[active.source], active, step, spikes);
    }
  }
}

RandomStream Stimuli::stream(std::size_t key, Step step) const {
  return {shard_.network().environment.seed,
          Purpose::stimulus_event,
          static_cast<std::uint64_t>(step),
          keys_.generators[key],
          keys_.targets[key],
          keys_.repeats[key]};
}

void Stimuli::send(Source& source, const Active& active, Step step, std::vector<Spike>& spikes) {
  const Emission& emission = source.emission;
  const NodeId sender = source.device->id;
  switch (emission.kind) {
    case Kind::poisson:
      return send_poisson(source, words_.data() + step % 4 * poisson_keys_.targets.size() + active.first_word, step);
    case Kind::thinned:
      counts_.resize(source.size);
      for (std::size_t i = 0; i < source.size; ++i) {
        counts_[i] =
            static_cast<std::uint32_t>(stream(source.first_key + i, step).binomial(emission.count, emission.mean));
      }
      return send_counts(source, step);
    case Kind::pulses:
      for (const auto& [weight_factor, multiplicity] : emission.pulses) {
        if (source.feeds.empty()) spikes.insert(spikes.end(), multiplicity, {step, sender});
        if (multiplicity == 0) continue;
        for (const Feed& feed : source.feeds) {
          shard_.delivery.send_spikes(feed.ref, {step, sender}, {.factor = weight_factor}, multiplicity);
        }
      }
      return;
    default:
      const double* z = emission.spread != 0 ? normals(source, emission.draw) : nullptr;
      for (const Feed& feed : source.feeds) {
        shard_.delivery.send_current(feed.ref, {step, sender}, emission.mean, emission.spread, z);
        if (z) z += feed.ref.row.size();
      }
  }
}

void Stimuli::send_poisson(const Source& source, const std::uint32_t* words, Step step) {
  if (counts_.size() < source.size) counts_.resize(source.size);
  const bool any_unsettled = source.size == 1 ? (counts_[0] = source.table.count(*words)) == PoissonTable::unsettled
                                              : source.table.count(words, source.size, counts_.data());
  for (std::size_t i = 0; any_unsettled && i < source.size; ++i) {
    if (counts_[i] != PoissonTable::unsettled) continue;
    RandomStream random = stream(source.first_key + i, step);
    counts_[i] = source.table.settle(words[i], random);
  }
  send_counts(source, step);
}

void Stimuli::send_counts(const Source& source, Step step) {
  const std::uint32_t* counts = counts_.data();
  for (const Feed& feed : source.feeds) {
    shard_.delivery.send_counts(feed.ref, {step, keys_.generators[source.first_key]}, counts, feed.is_contiguous);
    counts += feed.ref.row.size();
  }
}

// By the method of Box and Muller, one counter gives a connection's numbers for four draws.
const double* Stimuli::normals(Source& source, std::int64_t draw) {
  if (const std::int64_t group = draw >> 2; group != source.normals_group) {
    source.normals_group = group;
    source.normals.resize(4 * source.size);
    const std::size_t size = padded(source.size), first = source.first_key;
    counts_.resize(4 * size);
    threefry(random_key(shard_.network().environment.seed, Purpose::stimulus_step, static_cast<std::uint64_t>(group)),
             &keys_.generators[first], &keys_.targets[first], &keys_.repeats[first], 1, size, counts_.data());
    for (std::size_t word = 0; word < 4; word += 2) {
      for (std::size_t i = 0; i < source.size; ++i) {
        const double radius = std::sqrt(-2 * std::log((counts_[word * size + i] + 0.5) * 0x1p-32));
        const double angle = (counts_[(word + 1) * size + i] * 0x1p-31 - 1) * std::numbers::pi;
        source.normals[word * source.size + i] = radius * std::cos(angle);
        source.normals[(word + 1) * source.size + i] = radius * std::sin(angle);
      }
    }
  }
  return source.normals.data() + (draw & 3) * source.size;
}

void Stimuli::add_normals(NodeId generator, std::int64_t draw, NormalSum& total) {
  Source* source = find(generator);
  if (!source) return;
  for (const double z : std::span(normals(*source, draw), source->size)) total.sum += std::llround(z * 0x1p28);
  total.count += static_cast<std::int64_t>(source->size);
}

}  // namespace nestling
