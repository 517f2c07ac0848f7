#include "nestling/node_api/node.hpp"

#include <algorithm>
#include <utility>

namespace nestling {
namespace {

Step whole_steps(TimeGrid grid, std::string_view key, double ms, Step least) {
  if (!(ms >= 0 && ms <= largest) || !grid.on_grid(ms) || grid.steps(ms) < least) {
    throw BadProperty(key, " must be a ", least > 0 ? "positive" : "non-negative", " multiple of the resolution ",
                      grid.resolution(), " ms, got ", ms, " ms");
  }
  return grid.steps(ms);
}

}  // namespace

double InputBuffer::take(Step step) {
  double sum = 0.0;
  for (auto due = sums_.begin(); due != sums_.end() && due->first <= step; due = sums_.erase(due)) {
    if (due->first == step) sum = due->second;
  }
  return sum;
}

Node::Node() = default;
Node::Node(const Node&) = default;
Node& Node::operator=(const Node&) = default;
Node::~Node() = default;

Dictionary Node::status() const {
  Dictionary values;
  get_status(values);
  return values;
}

bool Node::accepts(Signal signal, std::int64_t receptor) const { return signal == Signal::spikes && receptor == 0; }

void Node::handle(const SpikeEvent&) { throw IllegalConnection("the node has no handler for a SpikeEvent"); }

void Node::handle(const CurrentEvent&) { throw IllegalConnection("the node has no handler for a CurrentEvent"); }

Node::Log* Node::find_log(const DataLoggingRequest& request) {
  const auto log = std::find_if(logs_.begin(), logs_.end(), [&](const Log& l) { return l.request == request; });
  return log == logs_.end() ? nullptr : &*log;
}

void Node::connect_logging_device(const DataLoggingRequest& request) {
  if (find_log(request)) throw IllegalConnection("this DataLoggingRequest is connected already");
  const Texts known = recordables();
  for (const std::string& name : request.record_from) {
    if (std::find(known.begin(), known.end(), name) != known.end()) continue;
    std::string names;
    for (const std::string& other : known) names += join(names.empty() ? "" : ", ", other);
    throw IllegalConnection("cannot record ", quoted(name), "; the recordables are: ", names.empty() ? "none" : names);
  }
  logs_.push_back({request,
                   whole_steps(context_.grid, "interval", request.interval, 1),
                   whole_steps(context_.grid, "offset", request.offset, 0),
                   {{}, std::vector<Reals>(request.record_from.size())}});
}

DataLoggingReply Node::handle(const DataLoggingRequest& request) {
  Log* log = find_log(request);
  if (!log) throw IllegalConnection("pass the DataLoggingRequest to connect_logging_device before the update");
  return std::exchange(log->samples, {{}, std::vector<Reals>(request.record_from.size())});
}

Texts Node::recordables() const {
  const Dictionary values = status();
  const Value* names = values.find("recordables");
  return names ? names->texts("recordables") : Texts();
}

double Node::sample(std::string_view recordable) const { return status().at(recordable).real(recordable); }

void Node::record_data(Step step) {
  const Step stamp = step + 1;
  for (auto& [request, interval, offset, samples] : logs_) {
    if (stamp < offset || (stamp - offset) % interval != 0) continue;
    for (std::size_t i = 0; i < samples.values.size(); ++i) samples.values[i].push_back(sample(request.record_from[i]));
    samples.times.push_back(context_.grid.to_ms(stamp));
  }
}

void Node::send_spike(Step step) {
  if (!sent_.empty() && sent_.back().stamp == step + 1) {
    ++sent_.back().multiplicity;
  } else {
    sent_.push_back({.stamp = step + 1, .sender = context_.id});
  }
}

std::vector<SpikeEvent> Node::take_spikes() { return std::exchange(sent_, {}); }

void Node::set_context(const NodeContext& context) {
  if (!(context.grid.tics_per_ms >= 1 && context.grid.tics_per_ms <= largest) || context.grid.tics_per_step < 1) {
    throw BadProperty("the grid needs tics_per_ms and tics_per_step of at least 1, got ", context.grid.tics_per_ms,
                      " and ", context.grid.tics_per_step);
  }
  if (const Step last = never / context.grid.tics_per_step; context.start < 0 || context.start > last) {
    throw BadProperty("start must be a step from 0 to ", last, ", got ", context.start);
  }
  if (context.grid != context_.grid && !logs_.empty()) {
    throw KernelException("the resolution cannot change once a DataLoggingRequest is connected");
  }
  context_ = context;
}

RandomStream Node::random(Step step) const {
  return {context_.seed, Purpose::neuron_event, static_cast<std::uint64_t>(step), context_.id};
}

}  // namespace nestling
