#include "nestling/network/probes.hpp"

#include <algorithm>
#include <numeric>

#include "nestling/network/network.hpp"

namespace nestling {

Probes::Meter Probes::meter_for(Device& device, Network& network) {
  Meter meter{.device = &device, .names = device.record_from()};
  const Field& frozen = *Pool::common_fields().find("frozen");
  NodeIds ids;
  for (std::size_t index = 0; index < network.shards.size(); ++index) {
    const Shard& shard = *network.shards[index];
    for (const auto& [projection, row] : shard.synapses.onto_neurons.of(device.id)) {
      const Pool* pool = shard.pools[projection->pool].get();
      Group group{.shard = index, .pool = pool, .first_column = ids.size()};
      for (std::size_t synapse = row.begin; synapse < row.end; ++synapse) {
        if (pool->get(projection->target(synapse), frozen).flag()) continue;
        group.neurons.push_back(projection->target(synapse));
        ids.push_back(shard.target_of(*projection, synapse));
      }
      if (group.neurons.empty()) continue;
      for (const std::string& name : meter.names) {
        const auto recordable = pool->find_recordable(group.neurons.front(), name);
        if (!recordable) {
          throw KernelException(device.model, " ", device.id, " records ", quoted(name), ", which node ",
                                ids[group.first_column], " no longer has");
        }
        group.recordables.push_back(*recordable);
      }
      meter.groups.push_back(std::move(group));
    }
  }
  for (const auto& shard : network.shards) {
    for (const auto& [projection, row] : shard->synapses.onto_devices.of(device.id)) {
      for (std::size_t synapse = row.begin; synapse < row.end; ++synapse) {
        const Device* generator = network.devices[projection->target(synapse)].get();
        if (generator->frozen) continue;
        meter.generators.push_back(generator);
        ids.push_back(generator->id);
      }
    }
  }
  meter.columns.resize(ids.size());
  std::iota(meter.columns.begin(), meter.columns.end(), 0);
  std::sort(meter.columns.begin(), meter.columns.end(),
            [&](std::uint32_t a, std::uint32_t b) { return ids[a] < ids[b]; });
  for (const std::uint32_t column : meter.columns) meter.senders.push_back(ids[column]);
  return meter;
}

void Probes::rebuild(Network& network) {
  busy_.clear();
  meters_.clear();
  for (const auto& device : network.devices) {
    if (device->signal() != Signal::probe) continue;
    Meter meter = meter_for(*device, network);
    if (!meter.senders.empty() && !meter.names.empty()) meters_.push_back(std::move(meter));
  }
}

void Probes::plan(Step from, Step to) {
  busy_.clear();
  for (Meter& meter : meters_) {
    meter.due.clear();
    for (Step step = meter.device->next_sample(from); step < to; step = meter.device->next_sample(step + 1)) {
      meter.due.push_back(step);
    }
    if (meter.due.empty()) continue;
    meter.values.resize(meter.due.size() * meter.names.size() * meter.senders.size());
    busy_.push_back(&meter);
  }
}

void Probes::sample(std::size_t shard, Step step) {
  for (Meter* meter : busy_) {
    const auto due = std::lower_bound(meter->due.begin(), meter->due.end(), step);
    if (due == meter->due.end() || *due != step) continue;
    const std::size_t width = meter->senders.size();
    double* values =
        meter->values.data() + static_cast<std::size_t>(due - meter->due.begin()) * meter->names.size() * width;
    for (const Group& group : meter->groups) {
      if (group.shard != shard) continue;
      for (std::size_t name = 0; name < group.recordables.size(); ++name) {
        group.pool->sample(group.recordables[name], group.neurons, values + name * width + group.first_column);
      }
    }
  }
}

void Probes::sample_generators(const Meter& meter, Step step, double* values, Network& network) {
  const std::size_t width = meter.senders.size();
  std::size_t column = width - meter.generators.size();
  for (const Device* generator : meter.generators) {
    Emission emission;
    generator->emit(step, emission);
    Stimuli::NormalSum normals;
    if (emission.kind == Emission::Kind::current && emission.spread != 0) {
      for (const auto& shard : network.shards) shard->stimuli.add_normals(generator->id, emission.draw, normals);
    }
    for (std::size_t name = 0; name < meter.names.size(); ++name) {
      values[name * width + column] = generator->recorded(meter.names[name], step, normals.mean());
    }
    ++column;
  }
}

void Probes::hand_over(Network& network, std::vector<Device*>& full) {
  for (Meter* meter : busy_) {
    const std::size_t width = meter->senders.size();
    row_.resize(meter->names.size() * width);
    double* values = meter->values.data();
    for (const Step step : meter->due) {
      sample_generators(*meter, step, values, network);
      for (std::size_t first = 0; first < row_.size(); first += width) {
        for (std::size_t i = 0; i < width; ++i) row_[first + i] = values[first + meter->columns[i]];
      }
      meter->device->record(step, meter->senders, row_, network.environment);
      values += row_.size();
    }
    if (meter->device->is_full()) full.push_back(meter->device);
  }
  busy_.clear();
}

}  // namespace nestling
