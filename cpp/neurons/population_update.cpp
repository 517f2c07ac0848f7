// How a population gets ready to run, and takes a step.
#include <algorithm>
#include <cstring>

#include "nestling/core/lanes.hpp"
#include "nestling/core/limits.hpp"
#include "nestling/neurons/population.hpp"

namespace nestling {

void StepContext::fire(std::size_t block, unsigned lanes) const {
  for_each_lane(lanes & active[block],
                [&](int lane) { fired->push_back(static_cast<std::uint32_t>(block * block_size + lane)); });
}

void StepContext::fire_repeatedly(std::size_t neuron, double count) const {
  // Each spike is stored, so activity that feeds itself has to be stopped before it fills the memory.
  constexpr double most_in_one_step = 1e6;
  constexpr double bytes_per_spike = 64;
  if (!(count <= most_in_one_step)) {
    fail(neuron, "NumericalInstability", join("its rate has run away: ", count, " spikes in one step"));
  }
  const std::size_t size = fired->size() + static_cast<std::size_t>(count);
  if (size > fired->capacity())
    limits::require_memory(static_cast<double>(size) * bytes_per_spike, "one step's spikes");
  fired->resize(size, static_cast<std::uint32_t>(neuron));
}

void StepContext::fail(std::size_t neuron, std::string_view kind, std::string_view cause) const {
  const std::string message = join("neuron ", ids[neuron], " at ", grid.to_ms(step + 1), " ms: ", cause);
  if (kind == "NumericalInstability") throw NumericalInstability(message);
  if (kind == "GSLSolverFailure") throw GSLSolverFailure(message);
  throw Error(kind, message);
}

void Population::derive_block(std::size_t block) {
  const auto first = parameters_.begin() + static_cast<std::ptrdiff_t>(block * block_size);
  if (block > 0 &&
      std::equal(first, first + std::min<std::ptrdiff_t>(block_size, parameters_.end() - first), first - 1) &&
      std::equal(first - block_size + 1, first, first - block_size)) {
    constant_owners_[block] = constant_owners_[block - 1];
    constants_[block] = constants_[block - 1];
    return;
  }
  const std::size_t count = model_.constants_size + terms_ * model_.term_constants_size;
  auto constants = std::make_shared<Buffer<double>>(std::max<std::size_t>(count, 1) * block_size, 0.0);
  const void* derived = nullptr;
  for (std::size_t lane = 0; lane < block_size; ++lane) {
    const void* parameters = parameters_[std::min(block * block_size + lane, size() - 1)].get();
    if (parameters != derived) {
      scratch_.assign(count + 1, 0.0);
      model_.derive(derived = parameters, grid(), scratch_.data());
    }
    for (std::size_t i = 0; i < count; ++i) (*constants)[i * block_size + lane] = scratch_[i];
  }
  const bool as_before =
      block > 0 && std::memcmp(constants->data(), constants_[block - 1], constants->size() * sizeof(double)) == 0;
  constant_owners_[block] = as_before ? constant_owners_[block - 1] : std::move(constants);
  constants_[block] = constant_owners_[block]->data();
}

void Population::prepare(const RunSettings& settings) {
  if (settings.seed != settings_.seed) random_words_group_ = -1;
  is_prepared_ &= settings.max_delay == settings_.max_delay;
  settings_ = settings;
  if (is_prepared_) return;

  constant_owners_.resize(blocks());
  constants_.resize(blocks());
  for (std::size_t block = 0; block < blocks(); ++block) {
    if (!constant_owners_[block]) derive_block(block);
  }
  tile_.build(constants_, model_.constants_size + terms_ * model_.term_constants_size);
  const std::size_t lanes = blocks() * block_size;
  active_.assign(blocks(), 0);
  frozen_.clear();
  for (std::size_t neuron = 0; neuron < size(); ++neuron) {
    if (is_frozen(neuron)) {
      frozen_.push_back(neuron);
    } else {
      active_[neuron / block_size] |= 1U << (neuron % block_size);
    }
  }
  const std::size_t channels = model_.inputs == Inputs::by_sign       ? 2
                               : model_.inputs == Inputs::by_receptor ? std::max<std::size_t>(terms_, 1)
                                                                      : 1;
  const auto slots = static_cast<std::size_t>(settings.max_delay);
  spike_input.reshape(slots, channels, lanes, settings.now);
  if (takes_current_) current_input.reshape(slots + 1, model_.current_ports, lanes, settings.now);
  random_words_group_ = -1;
  state_.reserve(1);  // Even a model without state binds a reference to it.
  is_prepared_ = true;
}

void Population::advance_by_tiles(const StepContext& whole) {
  constexpr std::size_t blocks_of_plain_tile = 128;
  const std::size_t tile_blocks = tile_.is_used() ? ConstantTile::blocks : blocks_of_plain_tile;
  const std::size_t tiles = (whole.blocks + tile_blocks - 1) / tile_blocks;
  std::vector<std::uint32_t> fired;
  StepContext part = whole;
  part.fired = &fired;
  for (std::size_t nth = 0; nth < tiles; ++nth) {
    // Every other step goes backwards, and so begins with the neurons that are still in the cache.
    const std::size_t first = (whole.step % 2 == 0 ? nth : tiles - 1 - nth) * tile_blocks;
    const std::size_t neuron = first * block_size;
    part.blocks = std::min(tile_blocks, whole.blocks - first);
    part.state = whole.state + first * whole.state_stride;
    part.constants = tile_.is_used() ? tile_.load(first, part.blocks) : whole.constants + first;
    part.spikes = whole.spikes + neuron;
    part.active = whole.active + first;
    part.ids = whole.ids + neuron;
    if (whole.currents) part.currents = whole.currents + neuron;
    if (whole.random_words) part.random_words = whole.random_words + neuron;
    model_.advance(part);
    for (const std::uint32_t index : fired) whole.fired->push_back(static_cast<std::uint32_t>(neuron + index));
    fired.clear();
  }
}

void Population::advance_own(Step step, std::vector<std::uint32_t>& fired) {
  const std::size_t lanes = blocks() * block_size;
  // One counter gives four words, which serve four steps.
  if (model_.draws_each_step && step / 4 != random_words_group_) {
    random_words_group_ = step / 4;
    random_words_.resize(4 * lanes);
    threefry(random_key(settings_.seed, Purpose::neuron_step, static_cast<std::uint64_t>(step / 4)), padded_ids(),
             nullptr, nullptr, 0, lanes, random_words_.data());
  }
  // Frozen neurons are stepped with the rest, and then put back.
  scratch_.resize(frozen_.size() * slots());
  for (std::size_t i = 0; i < frozen_.size(); ++i) load_state(frozen_[i], scratch_.data() + i * slots());

  double* currents = current_input.empty() ? nullptr : *current_input.from(step);
  const StepContext context{.blocks = blocks(),
                            .state = state_.data(),
                            .state_stride = slots() * block_size,
                            .constants = constants_.data(),
                            .terms = terms_,
                            .spikes = *spike_input.from(step),
                            .channels = spike_input.channels(),
                            .currents = currents,
                            .channel_stride = spike_input.stride(),
                            .active = active_.data(),
                            .ids = padded_ids(),
                            .random_words = model_.draws_each_step ? random_words_.data() + step % 4 * lanes : nullptr,
                            .fired = &fired,
                            .step = step,
                            .grid = grid(),
                            .seed = settings_.seed,
                            .ode_solver = settings_.ode_solver};
  // The solver in lanes needs the whole population to fill them.
  constexpr std::size_t most_blocks_in_one_sweep = 512;
  if ((tile_.is_used() || blocks() > most_blocks_in_one_sweep) && settings_.ode_solver == OdeSolver::gsl) {
    advance_by_tiles(context);
  } else {
    model_.advance(context);
  }
  if (currents) std::fill_n(currents, current_input.channels() * current_input.stride(), 0.0);

  for (std::size_t i = 0; i < frozen_.size(); ++i) store_state(frozen_[i], scratch_.data() + i * slots(), slots());
}

}  // namespace nestling
