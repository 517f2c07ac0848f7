#include "nestling/core/random.hpp"

#include <doctest/doctest.h>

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
