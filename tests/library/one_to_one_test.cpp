// Matching one to one, against the oracle's greedy pass over all pairs.
#include <array>
#include <catch2/catch.hpp>
#include <cstdint>

#include "samples.hpp"
#include "verify.hpp"

TEST_CASE("one_to_one takes pairs by score and then by position", "[one_to_one][threads]") {
  // Few tokens make many ties and copies, so that choices are used up and there are several rounds.
  const auto [r_count, s_count, universe] = GENERATE(table<std::size_t, std::size_t, std::uint32_t>(
      {{450, 400, 2}, {400, 450, 7}, {600, 200, 60}, {700, 700, 16}, {9, 0, 5}, {0, 9, 5}}));
  const auto [r, s] = testing::draw(r_count, s_count, {.max_size = 5, .universe = universe, .skew = 1}, 52);
  const oracle::measure measure{oracle::formula::jaccard, 1, 100,
                                universe > 50 ? oracle::weighing::idf : oracle::weighing::none};
  CHECK_NOTHROW(testing::verify_one_to_one({&r, &s, measure}, testing::every_way({2})));
}

TEST_CASE("one_to_one serves every measure", "[one_to_one]") {
  const auto [r, s] = testing::scrambled(testing::draw(150, 130, {.universe = 30, .skew = 2}, 7), 1);
  for (const oracle::measure& measure : testing::all_measures()) {
    CHECK_NOTHROW(testing::verify_one_to_one({&r, &s, measure}, std::array{setjoin::options{}}));
  }
}

TEST_CASE("one_to_one is right where all of R wants the same few sets", "[one_to_one]") {
  oracle::collection r;
  oracle::collection s;
  for (std::uint32_t at = 0; at < 500; ++at) {
    r.push_back({1, 2, 3, 100 + at % 170, 1000 + at});
    s.push_back({1, 2, 100 + at});
    for (std::uint32_t extra = 0; extra < at % 40; ++extra) s.back().push_back(5000 + 40 * at + extra);
  }
  CHECK_NOTHROW(
      testing::verify_one_to_one({&r, &s, {oracle::formula::cosine, 1, 100}}, std::array{setjoin::options{}}));
}
