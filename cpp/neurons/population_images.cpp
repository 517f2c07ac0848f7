// Whole copies of single neurons, for trials and checkpoints.
#include <algorithm>

#include "nestling/neurons/population.hpp"

namespace nestling {

void Population::remember_own(std::size_t neuron) {
  Image image{parameters_[neuron], Reals(model_.state_size + term_count(neuron) * model_.term_size)};
  for (std::size_t slot = 0; slot < image.state.size(); ++slot) image.state[slot] = stored(neuron, slot);
  first_images_.push_back(std::move(image));
}

// The parameters may have changed since, which moves the origins and can change the number of terms.
void Population::restore_own(std::size_t neuron) {
  const Image& first = first_images_[neuron];
  const void* now = parameters(neuron);
  scratch_ = first.state;
  scratch_.resize(model_.state_size + term_count(neuron) * model_.term_size);
  for (const Field& field : model_.fields) {
    if (field.origin == Field::no_origin || field.follows_origin) continue;
    const auto origin_in = [&](const void* values) {
      return *reinterpret_cast<const double*>(static_cast<const char*>(values) + field.origin);
    };
    scratch_[field.offset / sizeof(double)] -= origin_in(now) - origin_in(first.parameters.get());
  }
  if (model_.adjust) model_.adjust(now, {now, scratch_.data(), term_count(neuron), grid()}, {});
  store_state(neuron, scratch_.data(), scratch_.size());
}

void Population::assign(std::size_t neuron, const Image& image, std::int64_t highest_receptor) {
  reserve_terms(terms_of(image.parameters.get()));
  parameters_[neuron] = image.parameters;
  highest_receptor_[neuron] = highest_receptor;
  store_state(neuron, image.state.data(), image.state.size());
}

}  // namespace nestling
