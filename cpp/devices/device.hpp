#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "nestling/core/catalog.hpp"
#include "nestling/core/fields.hpp"
#include "nestling/core/messages.hpp"
#include "nestling/core/random.hpp"
#include "nestling/core/recording.hpp"

namespace nestling {

/// What a device may know of its kernel.
struct Environment {
  TimeGrid grid;
  Seed seed;
  Step now = 0;
  /// The start of the last slice (of one minimum delay) in which a step was taken.
  Step slice_start = 0;
  Step min_delay = 1;
  std::size_t network_size = 0;
  int rank = 0;
  int ranks = 1;
  int threads = 1;
  std::string data_path;
  std::string data_prefix;
  bool overwrite_files = false;
  /// Both functions are always callable; `message` drops what is below the verbosity.
  Console console;

  int virtual_processes() const { return ranks * threads; }
  /// A node's virtual process, as in NEST. It lies on rank `vp % ranks`, as thread `vp / ranks`.
  int vp_of(NodeId node) const { return static_cast<int>(node % static_cast<NodeId>(virtual_processes())); }
};

/// What a generator sends in a step.
struct Emission {
  enum class Kind : std::uint8_t {
    nothing,
    pulses,   ///< Every connection carries `pulses`.
    poisson,  ///< Each connection draws its own number of spikes, with mean `mean`.
    thinned,  ///< Each connection keeps each of `count` spikes with probability `mean`.
    current,  ///< Each connection carries `mean + spread * z` pA, with its own normal `z` for each `draw`.
  };
  struct Pulse {
    double weight_factor;
    std::uint32_t multiplicity;
  };

  Kind kind = Kind::nothing;
  /// The emission holds for all steps before this one; the device is not asked again until then.
  Step until = never;
  double mean = 0;
  double spread = 0;
  std::int64_t draw = 0;
  std::uint32_t count = 0;
  std::vector<Pulse> pulses;
};

/// Spikes that went through one synapse in one step.
struct Transit {
  Step step;  ///< Of emission; the spike's time is the end of this step.
  NodeId sender;
  NodeId target;
  double weight;
  std::uint32_t multiplicity;
  std::uint32_t delay;
  std::uint32_t receptor;
  NodeId observer;     ///< The device that is told: the target itself, or a weight recorder.
  std::uint32_t port;  ///< As in the connection's status.
};

/// A generator or a recorder. Each rank has one copy of every device.
/// Threads call only const functions, and may do so at the same time.
class Device {
 public:
  virtual ~Device() = default;
  /// A device with the same settings. New nodes and copied models start as clones of a model's defaults.
  virtual std::unique_ptr<Device> clone() const = 0;
  /// "stimulator", "recorder" or "neuron".
  virtual std::string_view element_type() const = 0;
  /// Every status key of the device's own. The kernel rejects others before it calls `get` or `stage`.
  virtual const FieldTable& fields() const = 0;

  virtual Dictionary status(const Environment& environment) const = 0;
  /// One entry of the status, without the cost of the others.
  virtual Value get(const Field& field, const Environment& environment) const = 0;
  /// Checks `values` and changes nothing. The function that it returns applies them and cannot fail.
  virtual std::function<void()> stage(const Dictionary& values, const Environment& environment) = 0;
  /// Called once on a new node, after `id` is set and before its first `stage`.
  virtual void created(const Environment&) {}
  /// Forgets what has been recorded. The clock has already been set back, if it is to be.
  virtual void start_trial(const Environment&) {}

  /// Called before a run, if the device is new or was set, or the kernel's settings have changed.
  virtual void prepare(const Environment&) {}
  /// Called on recorders at the end of every run, even a failed one: files must be whole afterwards.
  virtual void flush(const Environment&) {}
  /// Whether to call `flush` before the run ends.
  virtual bool is_full() const { return false; }

  // Sending.
  virtual Signal signal() const { return Signal::none; }
  /// Tells the device, on every rank, that it was a source of a `connect` call.
  virtual void connected() {}
  /// Fills `emission`, which arrives as `nothing` for ever. Must depend on nothing but the settings and `step`.
  virtual void emit(Step /*step*/, Emission& /*emission*/) const {}
  virtual Texts recordables() const { return {}; }
  /// The value of a recordable at the end of `step`. `mean_z` is the mean of the connections' normal numbers.
  virtual double recorded(std::string_view /*name*/, Step /*step*/, double /*mean_z*/) const { return 0; }

  // Receiving. Transits come in order of step and sender.
  /// Throws unless the device takes spikes at that receptor.
  virtual void check_input(std::int64_t /*receptor*/) const { throw IllegalConnection(model, " takes no spikes"); }
  virtual bool records_weights() const { return false; }
  virtual void observe(std::span<const Transit>, const Environment&) {}
  virtual Recording events(const Environment&) const { throw KernelException(model, " records no events"); }

  // Sampling, for a device whose signal is `probe`.
  virtual Texts record_from() const { return {}; }
  /// The first step from `step` on at whose end a sample is due, or `never`.
  virtual Step next_sample(Step /*step*/) const { return never; }
  /// `values` has a row for each name of `record_from`, with an element for each sender. Senders ascend.
  virtual void record(Step /*step*/, NodeSpan /*senders*/, std::span<const double> /*values*/, const Environment&) {}

  NodeId id = 0;  ///< 0 for a model's defaults.
  std::string model;
  bool frozen = false;  ///< A frozen generator sends nothing. As in NEST, recorders carry on.
};

struct DeviceDefinition {
  std::string summary;
  std::unique_ptr<Device> (*make)();
};

/// `const BuiltinDevice registration{"name", define_device<Class>};` adds a device to every kernel.
using BuiltinDevice = Catalog<DeviceDefinition>;

template <class Class>
DeviceDefinition define_device(std::string_view) {
  return {Class::summary, []() -> std::unique_ptr<Device> { return std::make_unique<Class>(); }};
}

}  // namespace nestling
