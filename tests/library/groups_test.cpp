#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "samples.hpp"
#include "verify.hpp"

TEST_CASE("a group is a connected component, named by its first set", "[groups]") {
  using positions = std::vector<std::size_t>;
  const oracle::collection none, r{{9}, {1, 2}, {}, {3, 4}, {}, {2, 3}, {9}};
  CHECK(testing::groups({&r, nullptr, {oracle::formula::jaccard, 1, 3}}) == positions{0, 1, 2, 1, 4, 1, 0});
  CHECK(testing::groups({&none, nullptr, {}}).empty());
}

TEST_CASE("a match in either direction joins two groups", "[groups]") {
  const oracle::collection r{{1}, {1, 2, 3}, {3}, {4}};
  CHECK(testing::groups({&r, nullptr, {oracle::formula::containment, 1, 1}}) == std::vector<std::size_t>{0, 0, 0, 3});
}

TEST_CASE("groups agrees with the oracle on every measure", "[groups]") {
  const auto r = testing::scrambled(testing::draw(200, 0, {.universe = 600, .skew = 1}, 1), 1).r;
  const auto ways = testing::every_way({1});
  for (const auto& measure : testing::all_measures())
    CHECK_NOTHROW(testing::verify_groups({&r, nullptr, measure}, ways));
}

TEST_CASE("groups agrees with the oracle on many threads", "[groups][large][threads]") {
  const auto r = testing::draw(9000, 0, {.max_size = 8, .universe = 8000, .skew = 1}, 2).r;
  const oracle::measure measure{oracle::formula::jaccard, 1, GENERATE(2U, 5U)};
  CHECK_NOTHROW(testing::verify_groups({&r, nullptr, measure}, testing::every_way({4})));
}

TEST_CASE("families of near-copies are grouped without finding most of their pairs", "[groups][large][threads]") {
  constexpr std::uint32_t count = 40'000;
  constexpr std::uint32_t loners = 7;  // One set in so many matches nothing.
  const std::uint32_t families = GENERATE(1U, 10U);
  oracle::collection r;
  std::vector<std::size_t> expected, firsts(families, count);
  for (std::uint32_t set = 0; set < count; ++set) {
    r.push_back(testing::run_of(set % families * 100, set % loners == 0 ? 8 : 12));
    for (std::uint32_t own = 0; own < (set % loners == 0 ? 5 : 1); ++own) r.back().push_back(10'000 + 5 * set + own);
    std::size_t& first = firsts[set % families];
    expected.push_back(set % loners == 0 ? set : first = std::min<std::size_t>(first, set));
  }
  setjoin::stats ran;
  CHECK(testing::groups({&r, nullptr, {oracle::formula::jaccard, 4, 5}}, {.threads = 3}, &ran) == expected);
  CHECK(ran.pairs < 200 * count);
}

TEST_CASE("a group may be one long chain", "[groups][large]") {
  constexpr std::uint32_t count = 100'000;
  oracle::collection chain;
  for (std::uint32_t link = count; link > 0; --link) chain.push_back({link, link + 1});
  CHECK(testing::groups({&chain, nullptr, {oracle::formula::overlap, 1}}) == std::vector<std::size_t>(count, 0));
}
