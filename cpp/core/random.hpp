#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace nestling {

/// Keeps the random numbers of unrelated uses apart. The values are part of every seed's meaning: only append.
enum class Purpose : std::uint8_t {
  free_parameter,
  node_value,
  connection_rule,
  connection_totals,
  connection_value,
  connection_update,
  neuron_step,
  neuron_event,
  stimulus_step,
  stimulus_event,
  device,
  synapse,
};

/// Everything that random numbers depend on beside their place in the network.
struct Seed {
  std::uint32_t value = 143202461;
  /// Counts the times that the clock was set back, so that a replayed time has fresh noise.
  std::uint32_t trial = 0;
  friend bool operator==(const Seed&, const Seed&) = default;
};

using RandomKey = std::array<std::uint32_t, 4>;

inline RandomKey random_key(Seed seed, Purpose purpose, std::uint64_t salt) {
  return {seed.value, static_cast<std::uint32_t>(purpose) | (seed.trial << 8), static_cast<std::uint32_t>(salt),
          static_cast<std::uint32_t>(salt >> 32)};
}

/// Counters are processed in groups of this many.
inline constexpr std::size_t random_group = 8;

/// Threefry4x32-12 (Salmon et al. 2011) of the counters `(a[i], b[i], c[i], d)`, where a null array is all zeros.
/// Word `w` of counter `i` goes to `words[w * count + i]`. `count` is a multiple of `random_group`.
void threefry(const RandomKey& key, const std::uint32_t* a, const std::uint32_t* b, const std::uint32_t* c,
              std::uint32_t d, std::size_t count, std::uint32_t* words);

/// A sequence of random numbers that depends on nothing but the arguments it was made with.
class RandomStream {
 public:
  RandomStream(Seed seed, Purpose purpose, std::uint64_t salt, std::uint32_t a = 0, std::uint32_t b = 0,
               std::uint32_t c = 0)
      : key_(random_key(seed, purpose, salt)), place_{a, b, c} {}

  std::uint32_t word() {
    if (next_ == words_.size()) refill();
    return words_[next_++];
  }
  /// The same as `word()` for each, but faster.
  void fill(std::span<std::uint32_t> words);
  /// In [0, 1), with 53 bits.
  double uniform() {
    const std::uint64_t high = word();
    return static_cast<double>(static_cast<std::int64_t>((high << 21) | (word() >> 11))) * 0x1p-53;
  }
  /// In [0, bound), without bias (Lemire 2019).
  std::uint32_t below(std::uint32_t bound) {
    std::uint64_t product = std::uint64_t{word()} * bound;
    if (static_cast<std::uint32_t>(product) < bound) {
      const std::uint32_t rejected = (0U - bound) % bound;
      while (static_cast<std::uint32_t>(product) < rejected) product = std::uint64_t{word()} * bound;
    }
    return static_cast<std::uint32_t>(product >> 32);
  }
  /// The same as `below(bound)` for each, but faster.
  void fill_below(std::uint32_t bound, std::span<std::uint32_t> numbers);
  /// With mean 0 and variance 1.
  double normal();
  /// With mean 1.
  double exponential();
  /// With scale 1.
  double gamma(double shape);
  /// `mean` is at most `limits::spikes_per_step`.
  std::uint32_t poisson(double mean);
  std::uint64_t binomial(std::uint64_t trials, double probability);
  /// How many of `draws` without replacement are among the `marked` of `total` items.
  std::uint64_t hypergeometric(std::uint64_t draws, std::uint64_t marked, std::uint64_t total);

 private:
  void refill();

  RandomKey key_;
  std::array<std::uint32_t, 3> place_;
  std::uint32_t block_ = 0;
  std::size_t next_ = 4 * random_group;
  std::array<std::uint32_t, 4 * random_group> words_;
  bool has_spare_normal_ = false;
  double spare_normal_ = 0;
};

}  // namespace nestling
