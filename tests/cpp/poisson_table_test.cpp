#include "nestling/network/poisson_table.hpp"

#include <doctest/doctest.h>

#include <cmath>

using namespace nestling;

TEST_CASE("a Poisson table counts alike in lanes and one by one") {
  RandomStream random({}, Purpose::device, 0);
  std::vector<std::uint32_t> words(1003), counts(words.size());
  for (std::uint32_t& word : words) word = random.word();
  words[5] = 0;
  words[6] = ~0U;
  for (const double mean : {1e-9, 1e-3, 2.0, 40.0, 255.0, 1e6}) {
    PoissonTable table;
    table.set_mean(mean);
    CHECK(table.count(words.data(), words.size(), counts.data()));
    for (std::size_t i = 0; i < words.size(); ++i) REQUIRE(counts[i] == table.count(words[i]));
  }
}

TEST_CASE("spikes rarer than one word in 2^32 keep their probability") {
  PoissonTable table;
  table.set_mean(0.25 * 0x1p-32);
  RandomStream random({}, Purpose::device, 0);
  constexpr int trials = 10000;
  double spikes = 0;
  for (int i = 0; i < trials; ++i) spikes += table.settle(~0U, random);
  CHECK(std::abs(spikes / trials - 0.25) < 0.02);
  CHECK(table.settle(~0U - 1, random) == 0);
}
