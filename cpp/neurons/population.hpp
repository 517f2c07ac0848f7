#pragma once

#include "nestling/neurons/constant_tile.hpp"
#include "nestling/neurons/pool.hpp"

namespace nestling {

/// The fast host of a model: state in blocks of lanes. Neurons share one set of parameters until somebody
/// varies them, and neighbouring blocks share their constants while those are equal.
class Population final : public Pool {
 public:
  /// A pool that holds one neuron with the model's defaults. `definition` must outlive it.
  static std::unique_ptr<Population> with_defaults(const NeuronDefinition& definition, TimeGrid grid);
  Population(const NeuronDefinition& definition, TimeGrid grid) : Pool(grid), model_(definition) {}

  std::unique_ptr<Pool> make_empty() const override { return std::make_unique<Population>(model_, grid()); }
  const FieldTable& fields() const override { return model_.fields; }
  std::string_view summary() const override { return model_.summary; }
  void set_grid(TimeGrid grid) override;
  Texts recordables(std::size_t neuron) const override;
  std::optional<Recordable> find_recordable(std::size_t neuron, std::string_view name) const override;
  void sample(Recordable what, std::span<const std::uint32_t> neurons, double* values) const override;
  void check_input(std::size_t neuron, Signal signal, std::int64_t receptor) const override;
  void note_input(std::size_t neuron, Signal signal, std::int64_t receptor) override;
  std::optional<Inputs> inputs() const override { return model_.inputs; }
  void prepare(const RunSettings& settings) override;

  using Parameters = std::shared_ptr<const void>;
  /// One neuron as it is stored. `state` has the state and then each term's, relative to any origins in `parameters`.
  struct Image {
    Parameters parameters;
    Reals state;
  };

  // For checkpoints. Only a neuron that has been simulated has a first image.
  const NeuronDefinition& definition() const { return model_; }
  const void* parameters(std::size_t neuron) const { return parameters_[neuron].get(); }
  std::size_t term_count(std::size_t neuron) const { return terms_of(parameters(neuron)); }
  double stored(std::size_t neuron, std::size_t slot) const { return state_[place(neuron, slot)]; }
  std::int64_t highest_receptor(std::size_t neuron) const { return highest_receptor_[neuron]; }
  std::span<Image> first_images() { return first_images_; }
  /// Overwrites a neuron of a pool that has never been prepared.
  void assign(std::size_t neuron, const Image& image, std::int64_t highest_receptor);

 private:
  struct Change {
    std::size_t neuron;
    Parameters parameters;
    std::size_t state_size;
  };

  void append_own(const Pool& defaults) override;
  void set_own(std::size_t neuron, std::span<const Setting> settings, bool repeats) override;
  void commit_own() override;
  void roll_back_own(std::size_t committed_size) override;
  Value get_own(std::size_t neuron, const Field& field) const override;
  void advance_own(Step step, std::vector<std::uint32_t>& fired) override;
  void remember_own(std::size_t neuron) override;
  void restore_own(std::size_t neuron) override;

  std::size_t blocks() const;
  std::size_t terms_of(const void* parameters) const { return model_.term_count ? model_.term_count(parameters) : 0; }
  std::size_t slots() const { return model_.state_size + terms_ * model_.term_size; }
  std::size_t place(std::size_t neuron, std::size_t slot) const;
  /// The neuron with `parameters`, its state copied to `scratch_`.
  RawCell load_cell(std::size_t neuron, const void* parameters) const;
  void load_state(std::size_t neuron, double* state) const;
  /// Takes `count` slots from `state`, and zeroes the rest.
  void store_state(std::size_t neuron, const double* state, std::size_t count);
  void reserve_terms(std::size_t terms);
  void push(Parameters parameters, const double* state, std::size_t count);
  Parameters changed_parameters(const Parameters& before, std::span<const Setting> settings, bool repeats);
  void set_state(const void* before, const RawCell& cell, std::span<const Setting> settings) const;
  void derive_block(std::size_t block);
  void advance_by_tiles(const StepContext& whole);

  const NeuronDefinition& model_;
  std::vector<Parameters> parameters_;
  std::vector<std::int64_t> highest_receptor_;
  Buffer<double> state_;
  std::size_t terms_ = 0;
  bool takes_current_ = false;
  std::vector<Image> first_images_;

  // Derived by `prepare`. A block whose owner is null needs deriving.
  std::vector<std::shared_ptr<Buffer<double>>> constant_owners_;
  std::vector<const double*> constants_;
  ConstantTile tile_;
  std::vector<std::uint8_t> active_;
  std::vector<std::size_t> frozen_;
  bool is_prepared_ = false;
  RunSettings settings_;
  Buffer<std::uint32_t> random_words_;
  Step random_words_group_ = -1;

  std::vector<Change> changes_;
  std::vector<double> changed_states_;
  std::pair<Parameters, Parameters> last_change_;
  bool last_change_touches_state_ = true;
  mutable std::vector<double> scratch_;
};

}  // namespace nestling
