#include "nestling/core/random.hpp"

#include <doctest/doctest.h>

#include <vector>

using namespace nestling;

TEST_CASE("threefry gives the words of the Random123 library's Threefry4x32-12") {
  constexpr std::size_t count = 24;
  std::array<std::uint32_t, count> a{}, b{}, c{};
  for (std::uint32_t i = 0; i < count; ++i) {
    a[i] = i;
    b[i] = 2 * i;
    c[i] = 3 * i;
  }
  std::array<std::uint32_t, 4 * count> words{};
  threefry({0xa4093822, 0x299f31d0, 0x082efa98, 0xec4e6c89}, a.data(), b.data(), c.data(), 7, count, words.data());
  const auto of = [&](std::size_t i) {
    return RandomKey{words[i], words[count + i], words[2 * count + i], words[3 * count + i]};
  };
  CHECK(of(0) == RandomKey{0x84da12d6, 0x9bfaa89b, 0x70a975e2, 0x6424c54d});
  CHECK(of(23) == RandomKey{0xacdeacb0, 0x975a8551, 0xd22828c6, 0xe0ab2b1c});
}

TEST_CASE("filling gives the numbers of single draws, and leaves the stream where they would") {
  // The largest bounds reject up to half of the words.
  for (const std::uint32_t bound : {1U, 7U, 12'500U, 40'000'000U, 0x80000001U, 0xffffffffU}) {
    RandomStream single({}, Purpose::connection_rule, bound, 1, 2, 3), bulk = single;
    for (const std::size_t size : {0, 1, 30, 32, 33, 127, 128, 256, 257, 5000, 3}) {
      std::vector<std::uint32_t> expected(size), filled(size);
      for (std::uint32_t& word : expected) word = single.word();
      bulk.fill(filled);
      CHECK(filled == expected);
      for (std::uint32_t& number : expected) number = single.below(bound);
      bulk.fill_below(bound, filled);
      CHECK(filled == expected);
    }
    CHECK(bulk.word() == single.word());
  }
}
