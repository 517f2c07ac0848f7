#include "nestling/core/random.hpp"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "nestling/core/wide_lanes.hpp"

namespace nestling {
namespace {

/// Runs `Chains` registers of counters side by side, since each round waits for the one before.
template <class Words, int Chains>
void threefry_rounds(const RandomKey& key, Words (&x)[Chains][4]) {
  constexpr int rotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5}, {6, 20}, {17, 11}, {25, 10}, {18, 20}};
  const std::uint32_t schedule[5] = {key[0], key[1], key[2], key[3], 0x1BD11BDAU ^ key[0] ^ key[1] ^ key[2] ^ key[3]};
  const auto inject = [&](std::uint32_t count) {
#pragma GCC unroll 2
    for (auto& y : x) {
      y[0] += schedule[count % 5];
      y[1] += schedule[(count + 1) % 5];
      y[2] += schedule[(count + 2) % 5];
      y[3] += schedule[(count + 3) % 5] + count;
    }
  };
  const auto mix = [](Words& a, Words& b, int bits) {
    a += b;
    b = ((b << bits) | (b >> (32 - bits))) ^ a;
  };
  inject(0);
#pragma GCC unroll 12
  for (std::uint32_t round = 0; round < 12; ++round) {
#pragma GCC unroll 2
    for (auto& y : x) {
      mix(y[0], y[round % 2 == 0 ? 1 : 3], rotations[round % 8][0]);
      mix(y[2], y[round % 2 == 0 ? 3 : 1], rotations[round % 8][1]);
    }
    if (round % 4 == 3) inject(round / 4 + 1);
  }
}

/// Lets GSL's distributions draw from a stream.
gsl_rng as_gsl(RandomStream& stream) {
  static const gsl_rng_type type = {
      "nestling",
      0xffffffffUL,
      0,
      0,
      nullptr,
      [](void* state) -> unsigned long { return static_cast<RandomStream*>(state)->word(); },
      [](void* state) { return static_cast<RandomStream*>(state)->uniform(); }};
  return {&type, &stream};
}

}  // namespace

void threefry(const RandomKey& key, const std::uint32_t* a, const std::uint32_t* b, const std::uint32_t* c,
              std::uint32_t d, std::size_t count, std::uint32_t* words) {
  run_in_widest_lanes(4 * count, [=]<class Real>(std::type_identity<Real>) {
    const auto process = [&]<int Width, int Chains>(std::size_t first) {
      using Words = Vector<std::uint32_t, Width>;
      Words x[Chains][4] = {};
#pragma GCC unroll 2
      for (int chain = 0; chain < Chains; ++chain) {
        const std::size_t i = first + std::size_t{Width} * chain;
        if (a) x[chain][0] = *reinterpret_cast<const Words*>(a + i);
        if (b) x[chain][1] = *reinterpret_cast<const Words*>(b + i);
        if (c) x[chain][2] = *reinterpret_cast<const Words*>(c + i);
        x[chain][3] += d;
      }
      threefry_rounds(key, x);
#pragma GCC unroll 8
      for (std::size_t k = 0; k < 4 * std::size_t{Chains}; ++k) {
        *reinterpret_cast<Words*>(words + (k % 4) * count + first + (k / 4) * Width) = x[k / 4][k % 4];
      }
    };
    constexpr std::size_t width = 2 * Real::width, tail_width = std::min(width, random_group);
    std::size_t i = 0;
    for (; i + 2 * width <= count; i += 2 * width) process.template operator()<width, 2>(i);
    for (; i < count; i += tail_width) process.template operator()<tail_width, 1>(i);
  });
}

void RandomStream::fill(std::span<std::uint32_t> words) {
  constexpr std::size_t most_groups = 8, words_per_group = 4 * random_group;
  const auto take_buffered = [&] {
    const std::size_t count = std::min(words.size(), words_.size() - next_);
    std::copy_n(words_.begin() + next_, count, words.begin());
    next_ += count;
    words = words.subspan(count);
  };
  take_buffered();
  while (!words.empty()) {
    const std::size_t groups = std::min(most_groups, (words.size() + words_per_group - 1) / words_per_group);
    const std::size_t count = groups * random_group;
    std::array<std::array<std::uint32_t, most_groups * random_group>, 3> counters;
    std::array<std::uint32_t, most_groups * words_per_group> drawn;
#pragma omp simd
    for (std::uint32_t i = 0; i < most_groups * random_group; ++i) counters[0][i] = block_ + i;
    counters[1].fill(place_[0]);
    counters[2].fill(place_[1]);
    block_ += count;
    threefry(key_, counters[0].data(), counters[1].data(), counters[2].data(), place_[2], count, drawn.data());
    for (std::size_t first = 0; first < count; first += random_group) {
      const bool is_wanted_whole = words.size() >= words_per_group;
      std::uint32_t* group = is_wanted_whole ? words.data() : words_.data();
      for (std::size_t w = 0; w < 4; ++w) {
        std::memcpy(group + w * random_group, &drawn[w * count + first], random_group * sizeof(*group));
      }
      if (is_wanted_whole) {
        words = words.subspan(words_per_group);
      } else {
        next_ = 0;
        take_buffered();
      }
    }
  }
}

void RandomStream::fill_below(std::uint32_t bound, std::span<std::uint32_t> numbers) {
  if (numbers.empty()) return;
  fill(numbers);
  const std::uint32_t rejected = (0U - bound) % bound;
  bool is_done = false;
  run_in_widest_lanes(numbers.size(), [&]<class Real>(std::type_identity<Real>) {
    std::uint32_t least = UINT32_MAX, *words = numbers.data();
    const std::size_t size = numbers.size();
    const std::uint32_t factor = bound;
#pragma omp simd reduction(min : least)
    for (std::size_t i = 0; i < size; ++i) least = std::min(least, words[i] * factor);
    if (least < rejected) return;
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i)
      words[i] = static_cast<std::uint32_t>(std::uint64_t{words[i]} * factor >> 32);
    is_done = true;
  });
  if (is_done) return;
  std::size_t kept = 0;
  for (const std::uint32_t drawn : numbers) {
    const std::uint64_t product = std::uint64_t{drawn} * bound;
    if (static_cast<std::uint32_t>(product) >= rejected) [[likely]]
      numbers[kept++] = static_cast<std::uint32_t>(product >> 32);
  }
  for (std::uint32_t& number : numbers.subspan(kept)) number = below(bound);
}

void RandomStream::refill() {
  std::array<std::array<std::uint32_t, random_group>, 3> counters;
  for (std::uint32_t& block : counters[0]) block = block_++;
  counters[1].fill(place_[0]);
  counters[2].fill(place_[1]);
  threefry(key_, counters[0].data(), counters[1].data(), counters[2].data(), place_[2], random_group, words_.data());
  next_ = 0;
}

// Marsaglia's polar method. GSL's ziggurat has only 24 bits, so that large networks would repeat weights.
double RandomStream::normal() {
  if (has_spare_normal_) {
    has_spare_normal_ = false;
    return spare_normal_;
  }
  for (;;) {
    const double x = (word() + 0.5) * 0x1p-31 - 1.0;
    const double y = (word() + 0.5) * 0x1p-31 - 1.0;
    if (const double square = x * x + y * y; square < 1.0) {
      const double scale = std::sqrt(-2.0 * std::log(square) / square);
      has_spare_normal_ = true;
      spare_normal_ = y * scale;
      return x * scale;
    }
  }
}

double RandomStream::exponential() { return -std::log(1.0 - uniform()); }

double RandomStream::gamma(double shape) {
  const gsl_rng generator = as_gsl(*this);
  return gsl_ran_gamma(&generator, shape, 1.0);
}

std::uint32_t RandomStream::poisson(double mean) {
  const gsl_rng generator = as_gsl(*this);
  return mean > 0 ? gsl_ran_poisson(&generator, mean) : 0;
}

std::uint64_t RandomStream::binomial(std::uint64_t trials, double probability) {
  if (probability <= 0) return 0;
  if (probability >= 1) return trials;
  const gsl_rng generator = as_gsl(*this);
  constexpr std::uint64_t most_for_gsl = std::uint64_t{1} << 30;
  std::uint64_t successes = 0;
  while (trials > 0) {
    const std::uint64_t part = std::min(trials, most_for_gsl);
    successes += gsl_ran_binomial(&generator, probability, static_cast<unsigned>(part));
    trials -= part;
  }
  return successes;
}

}  // namespace nestling
