#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "nestling/neurons/definition.hpp"
#include "nestling/neurons/input_ring.hpp"
#include "nestling/neurons/spike_history.hpp"

namespace nestling {

/// What a pool must know to run.
struct RunSettings {
  Step now = 0;
  Step max_delay = 1;
  Seed seed;
  OdeSolver ode_solver = OdeSolver::gsl;
};

/// A spike or current for a neuron that takes its input one event at a time.
struct Arrival {
  Signal signal;
  NodeId sender;
  Step step;
  Step delay;
  std::int64_t receptor;
  double weight;
  double amount;  ///< The number of spikes, or the current in pA.
};

/// A quantity that a multimeter samples.
struct Recordable {
  const Field* field;
  std::size_t term;
  friend bool operator==(const Recordable&, const Recordable&) = default;
};

/// The neurons of one model that one thread updates. A model's defaults are a pool of one.
/// This class holds what all models have in common; a subclass holds and advances the dynamics.
class Pool {
 public:
  /// The status that NEST gives every neuron.
  struct Common {
    double tau_minus, tau_minus_triplet, tau_Ca, beta_Ca, Ca, t_spike, post_trace;
    double ignore_and_spike_interval, ignore_and_spike_offset;
    std::int64_t archiver_length;
    bool frozen, ignore_and_spike;
  };
  static const FieldTable& common_fields();

  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  virtual ~Pool();

  /// An empty pool of the same model.
  virtual std::unique_ptr<Pool> make_empty() const = 0;
  virtual const FieldTable& fields() const = 0;
  virtual std::string_view summary() const = 0;

  std::size_t size() const { return common_.size(); }
  NodeSpan ids() const { return {ids_.data(), size()}; }
  TimeGrid grid() const { return grid_; }
  virtual void set_grid(TimeGrid grid) { grid_ = grid; }

  // Changes are provisional until `commit`; `roll_back` undoes all since the last one.
  /// Adds a copy of the first neuron of `defaults`.
  void append(const Pool& defaults, NodeId id);
  /// `repeats` promises that the settings equal those of the call before, so that storage can be shared.
  void set(std::size_t neuron, std::span<const Setting> settings, bool repeats);
  void commit();
  void roll_back();

  /// The model's or the common field of that name, or null.
  const Field* find(std::string_view key) const;
  std::vector<std::string_view> keys() const;
  Value get(std::size_t neuron, const Field& field) const;
  Dictionary status(std::size_t neuron) const;

  virtual Texts recordables(std::size_t neuron) const = 0;
  virtual std::optional<Recordable> find_recordable(std::size_t neuron, std::string_view name) const = 0;
  virtual void sample(Recordable what, std::span<const std::uint32_t> neurons, double* values) const = 0;

  /// Throws unless the neuron takes that signal at that receptor.
  virtual void check_input(std::size_t neuron, Signal signal, std::int64_t receptor) const = 0;
  /// Tells the pool that a connection now exists.
  virtual void note_input(std::size_t neuron, Signal signal, std::int64_t receptor) = 0;
  /// How spikes are sorted into `spike_input`, or nothing if the pool takes events through `receive`.
  virtual std::optional<Inputs> inputs() const = 0;
  virtual void receive(std::size_t neuron, const Arrival& arrival);
  InputRing spike_input;
  /// A current sent in step `s` with delay `d` flows during step `s + d + 1`.
  InputRing current_input;

  /// Called before a run if anything has changed.
  virtual void prepare(const RunSettings& settings) = 0;
  /// Takes one step, and adds the spikes to `spikes`.
  void advance(Step step, std::vector<Spike>& spikes);

  /// Empty until `keep_history` is first called.
  std::span<SpikeHistory> histories() { return histories_; }
  void keep_history(std::size_t neuron);

  /// Keeps a copy of the state of the neurons that are about to be simulated for the first time.
  void remember_first_state();
  /// Returns to those copies, and drops the input on its way and the spike histories.
  void restore_first_state();

  // For checkpoints. The neurons that have been simulated come first, and have a first value of `Ca`.
  Common& common(std::size_t neuron) { return common_[neuron]; }
  std::span<double> first_calcium() { return first_calcium_; }

 protected:
  explicit Pool(TimeGrid grid) : grid_(grid) {}
  /// Adds the one neuron of a pool of defaults.
  void append_default_common();
  bool is_frozen(std::size_t neuron) const { return common_[neuron].frozen; }
  /// Ids, with padding up to a whole block.
  const NodeId* padded_ids() const { return ids_.data(); }

  virtual void append_own(const Pool& defaults) = 0;
  /// Takes the settings whose role is not `common`.
  virtual void set_own(std::size_t neuron, std::span<const Setting> settings, bool repeats) = 0;
  virtual void commit_own() = 0;
  virtual void roll_back_own(std::size_t committed_size) = 0;
  virtual Value get_own(std::size_t neuron, const Field& field) const = 0;
  /// Adds the index of the neuron to `fired` for each spike.
  virtual void advance_own(Step step, std::vector<std::uint32_t>& fired) = 0;
  /// Called once for each neuron, in order.
  virtual void remember_own(std::size_t neuron) = 0;
  virtual void restore_own(std::size_t neuron) = 0;

 private:
  void push(const Common& common, NodeId id);
  void note_spike(std::size_t neuron, Step stamp);
  void refresh_history(std::size_t neuron);

  TimeGrid grid_;
  NodeIds ids_;
  std::vector<Common> common_;
  std::vector<SpikeHistory> histories_;
  std::vector<double> first_calcium_;
  std::vector<std::uint32_t> fired_;
  std::size_t committed_size_ = 0;
  std::vector<std::pair<std::size_t, Common>> undo_;
};

}  // namespace nestling
