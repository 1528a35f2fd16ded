// Single probes of both trees against the oracle.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>

#include "samples.hpp"
#include "verify.hpp"

TEST_CASE("probe and top_k answer as the oracle does", "[probe]") {
  const auto [seed, form] = GENERATE(table<std::uint64_t, testing::shape>({
      {1, {.max_size = 4, .universe = 6}},
      {2, {.max_size = 25, .universe = 1000, .skew = 3}},
      {3, {.max_size = 600, .universe = 700}},
  }));
  const auto [r, s] = testing::scrambled(testing::draw(30, 100, form, seed), seed);
  for (const auto& measure : testing::all_measures()) CHECK_NOTHROW(testing::verify_trees({&r, &s, measure}, 2 * seed));
}

TEST_CASE("a query may have more known tokens than the largest set", "[probe]") {
  const std::size_t largest = GENERATE(1U, 4U, 9U);
  CAPTURE(largest);
  const auto r = testing::draw(30, 0, {.max_size = 3 * largest, .universe = 40}, largest).r;
  oracle::collection s = r;
  for (auto& set : s) set.resize(std::min(set.size(), largest));
  for (const auto& measure : testing::all_measures()) CHECK_NOTHROW(testing::verify_trees({&r, &s, measure}, 2));
}

TEST_CASE("large trees answer as the oracle does", "[probe]") {
  auto [r, s] = testing::draw(60, 9000, {.max_size = 16, .universe = 2000, .skew = 2}, 4);
  r.push_back(testing::run_of(0, 70'000));
  s.push_back(testing::run_of(1, 70'000));
  CHECK_NOTHROW(testing::verify_trees({&r, &s, {oracle::formula::jaccard, 1, 4}}, 3));
  CHECK_NOTHROW(testing::verify_trees({&r, &s, {oracle::formula::containment, 1, 2}}, 10));
}
