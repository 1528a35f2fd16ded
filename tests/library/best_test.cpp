#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "samples.hpp"
#include "verify.hpp"

TEST_CASE("best_matches ranks by score, and gives ties to the lower position", "[best]") {
  const oracle::collection r{{1, 2}, {}, {9}}, s{{1, 7, 8}, {1, 2, 3, 4}, {2}, {1, 2}, {1}};
  const testing::problem input{&r, &s, {oracle::formula::jaccard, 1, 100}};
  setjoin::stats ran;
  CHECK(testing::best(input, 3, {}, &ran) == testing::matches{{0, 3, 2, 1}, {0, 1, 2, 0.5}, {0, 2, 1, 0.5}});
  CHECK(ran.pairs == 3);
  CHECK(testing::best(input, 0).empty());
  CHECK(testing::best(input, std::numeric_limits<std::size_t>::max()).size() == 5);
}

TEST_CASE("within one collection a set's best match is its twin, never itself", "[best]") {
  const oracle::collection r{{1, 2}, {3}, {1, 2}, {2, 1}};
  CHECK(testing::best({&r, nullptr, {oracle::formula::cosine, 1, 100}}, 1) ==
        testing::matches{{0, 2, 2, 1}, {2, 0, 2, 1}, {3, 0, 2, 1}});
}

TEST_CASE("best_matches of empty collections is empty", "[best]") {
  const oracle::collection none, some{{1}};
  CHECK(testing::best({&none, &some, {}}, 1).empty());
  CHECK(testing::best({&some, &none, {}}, 1).empty());
  CHECK(testing::best({&none, nullptr, {}}, 1).empty());
}

TEST_CASE("best_matches agrees with the oracle on every measure", "[best]") {
  const auto [seed, form] = GENERATE(table<std::uint64_t, testing::shape>({
      {1, {.max_size = 5, .universe = 8}},
      {2, {.max_size = 40, .universe = 1000, .skew = 2}},
  }));
  const auto [r, s] = testing::scrambled(testing::draw(50, 70, form, seed), seed);
  const auto ways = testing::every_way({1});
  for (const auto& measure : testing::all_measures()) {
    CHECK_NOTHROW(testing::verify_best({&r, &s, measure}, {1, 4}, ways));
    CHECK_NOTHROW(testing::verify_best({&r, nullptr, measure}, {2}, ways));
  }
}

TEST_CASE("best_matches agrees with the oracle on large collections", "[best][large][threads]") {
  using enum oracle::formula;
  const auto [r, s] = testing::draw(1200, 9000, {.max_size = 14, .universe = 10'000, .skew = 2}, 3);
  const auto ways = testing::every_way({3});
  const auto measure = GENERATE(oracle::measure{jaccard, 1, 1'000'000}, oracle::measure{containment, 1, 3});
  CHECK_NOTHROW(testing::verify_best({&r, &s, measure}, {1, 20}, ways));
  CHECK_NOTHROW(testing::verify_best({&s, &r, measure}, {3}, ways));
  CHECK_NOTHROW(testing::verify_best({&r, nullptr, measure}, {3}, ways));
}

TEST_CASE("best_matches agrees with the oracle on long sets", "[best][large]") {
  const auto [r, s] = testing::draw(100, 600, {.min_size = 100, .max_size = 900, .universe = 3000, .skew = 1}, 4);
  const auto ways = testing::every_way({2});
  CHECK_NOTHROW(testing::verify_best({&r, &s, {oracle::formula::cosine, 1, 1000}}, {5}, ways));
  CHECK_NOTHROW(testing::verify_best({&r, &s, {oracle::formula::overlap, 1}}, {2}, ways));
}

TEST_CASE("best_matches gives ties among many identical sets to the first of them", "[best][large][threads]") {
  const auto [r, distinct] = testing::draw(300, 6, {.min_size = 2, .max_size = 5, .universe = 12}, 5);
  oracle::collection s;
  for (std::size_t at = 0; at < 3000; ++at) s.push_back(distinct[at * at % distinct.size()]);
  const auto ways = testing::every_way({3});
  CHECK_NOTHROW(testing::verify_best({&r, &s, {oracle::formula::jaccard, 1, 1000}}, {1, 20, 700}, ways));
  s.resize(700);
  CHECK_NOTHROW(testing::verify_best({&s, nullptr, {oracle::formula::overlap, 1}}, {3}, ways));
}

TEST_CASE("best_matches agrees with the oracle on long sets that share little", "[best][large]") {
  const auto [r, s] = testing::draw(60, 600, {.min_size = 50, .max_size = 300, .universe = 300'000, .skew = 2}, 6);
  const auto ways = testing::every_way({1});
  CHECK_NOTHROW(testing::verify_best({&r, &s, {oracle::formula::jaccard, 1, 1'000'000}}, {1, 100}, ways));
  CHECK_NOTHROW(testing::verify_best({&r, nullptr, {oracle::formula::tversky, 1, 50}}, {4}, ways));
}

TEST_CASE("best_matches agrees with the oracle when the probes are enough for two sweeps", "[best][large]") {
  const auto [r, s] = testing::draw(2600, 1600, {.max_size = 9, .universe = 6000, .skew = 2}, 7);
  const auto ways = testing::every_way({2});
  CHECK_NOTHROW(testing::verify_best({&r, &s, {oracle::formula::cosine, 1, 1000}}, {2}, ways));
  CHECK_NOTHROW(testing::verify_best({&r, nullptr, {oracle::formula::jaccard_or_five, 1, 4}}, {3}, ways));
}

TEST_CASE("among a great many ties the lowest positions win", "[best][large][threads]") {
  constexpr std::uint32_t count = 150'000;
  oracle::collection r, s;
  for (std::uint32_t set = 0; set < count; ++set) {
    r.push_back({0, 1 + set});
    s.push_back({0, 1 + set + set % 2 * count});
  }
  setjoin::stats ran;
  const auto found = testing::best({&r, &s, {oracle::formula::jaccard, 1, 100}}, 2, {.threads = 2}, &ran);
  std::vector<std::size_t> partners, expected;
  for (const setjoin::match& pair : found) partners.push_back(pair.s);
  for (std::size_t set = 0; set < count; ++set)
    expected.insert(expected.end(), {set % 2 == 0 ? set : 0, set % 2 == 0 && set > 0 ? 0U : 1U});
  CHECK(partners == expected);
  CHECK(ran.method == setjoin::method::counted);
}
