// Small collections against the oracle, over every measure, method and instruction set.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "samples.hpp"
#include "verify.hpp"

namespace {

// One pair for each combination of two sizes and an overlap, each pair on tokens of its own.
testing::sides every_combination(std::uint32_t max_size) {
  testing::sides sets;
  std::uint32_t next = 0;
  for (std::uint32_t r_size = 1; r_size <= max_size; ++r_size) {
    for (std::uint32_t s_size = 1; s_size <= max_size; ++s_size) {
      for (std::uint32_t overlap = 1; overlap <= std::min(r_size, s_size); ++overlap) {
        sets.r.push_back(testing::run_of(next, r_size));
        sets.s.push_back(testing::run_of(next + r_size - overlap, s_size));
        next += r_size + s_size;
      }
    }
  }
  return sets;
}

}  // namespace

TEST_CASE("random collections join as the oracle does", "[random]") {
  const auto [seed, form] = GENERATE(table<std::uint64_t, testing::shape>({
      {1, {.max_size = 4, .universe = 6}},
      {2, {.max_size = 12, .universe = 40}},
      {3, {.max_size = 25, .universe = 3000, .skew = 3}},
      {4, {.min_size = 20, .max_size = 90, .universe = 400, .skew = 1}},
      {5, {.max_size = 600, .universe = 1500}},
  }));
  CAPTURE(seed);
  const auto sorted = testing::draw(45 + 7 * seed, 90 - 9 * seed, form, seed);
  const auto [r, s] = seed % 2 == 0 ? sorted : testing::scrambled(sorted, seed);
  auto measures = testing::all_measures();
  // Long sets take most of the time, so they get the ratios at one low and one high threshold.
  if (form.max_size > 50) std::erase_if(measures, [](const oracle::measure& each) { return each.denominator != 10; });
  const auto ways = testing::every_way({1});
  CHECK_NOTHROW(testing::verify_joins(r, &s, measures, ways));
  CHECK_NOTHROW(testing::verify_joins(r, nullptr, measures, ways));
}

TEST_CASE("one side's sets may be larger than all of the other's", "[random]") {
  const auto whole = testing::draw(30, 0, {.min_size = 5, .max_size = 14}, 7).r;
  oracle::collection parts = whole;
  for (auto& set : parts) set.resize(std::min<std::size_t>(set.size(), 4));
  const auto measures = testing::all_measures();
  const auto ways = testing::every_way({1});
  CHECK_NOTHROW(testing::verify_joins(whole, &parts, measures, ways));
  CHECK_NOTHROW(testing::verify_joins(parts, &whole, measures, ways));
}

TEST_CASE("the kernels for AVX-512 without VPOPCNTDQ agree with the oracle", "[random]") {
  using enum oracle::formula;
  if (!setjoin::detail::this_cpu().avx512_popcount) return;  // Then every other test runs those, if any can.
  const auto* const usual = &setjoin::detail::kernels_for(setjoin::isa::avx512);
  setjoin::detail::this_cpu().avx512_popcount = false;
  CHECK(&setjoin::detail::kernels_for(setjoin::isa::avx512) != usual);

  auto ways = testing::every_way({1});
  std::erase_if(ways, [](const setjoin::options& way) { return way.isa != setjoin::isa::avx512; });
  const std::vector<oracle::measure> measures{{jaccard, 1, 10}, {cosine, 1, 2}, {jaccard, 4, 5}};
  for (const std::uint32_t size : {8U, 40U, 300U}) {
    const auto [r, s] = testing::draw(60, 200, {.max_size = size, .universe = 5 * size, .skew = 1}, size);
    CHECK_NOTHROW(testing::verify_joins(r, &s, measures, ways));
    CHECK_NOTHROW(testing::verify_best({&r, &s, measures[0]}, {3}, ways));
    CHECK_NOTHROW(testing::verify_trees({&r, &s, measures[2]}, 3));
  }
  setjoin::detail::this_cpu().avx512_popcount = true;
}

TEST_CASE("the number of threads does not change the pairs", "[random][threads]") {
  const auto [r, s] = testing::scrambled(testing::draw(150, 120, {.max_size = 20, .universe = 200, .skew = 1}, 6), 6);
  const auto ways = testing::every_way({0, 2, 3, 8});
  for (const auto& measure : testing::all_measures()) {
    if (measure.denominator != 2 && measure.numerator != 3) continue;
    CHECK_NOTHROW(testing::verify_joins(r, &s, {&measure, 1}, ways));
    CHECK_NOTHROW(testing::verify_joins(r, nullptr, {&measure, 1}, ways));
  }
}

TEST_CASE("every combination of small sizes and overlap falls on the right side of the threshold", "[random]") {
  const auto [r, s] = every_combination(11);
  const auto measures = testing::all_measures();
  const auto ways = testing::every_way({1});
  CHECK_NOTHROW(testing::verify_joins(r, &s, measures, ways));
  // Here the tokens that a pair does not share are on both sides and the rarest, so they fill the prefixes.
  const auto both = testing::concatenated(r, s);
  CHECK_NOTHROW(testing::verify_joins(both, &both, measures, ways));
  CHECK_NOTHROW(testing::verify_joins(both, nullptr, measures, ways));
}

TEST_CASE("the last sets count, however few of them reach into a vector or a tile", "[random]") {
  const std::vector<oracle::measure> measures{{oracle::formula::jaccard, 1, 2}, {oracle::formula::overlap, 2}};
  const auto ways = testing::every_way({1});
  const std::size_t edge = GENERATE(1U, 4U, 8U, 16U, 32U, 64U, 128U, 256U, 512U, 1024U, 4096U);
  const oracle::collection few{{0, 1, 2}, {0, 1, 2, 3}, {0, 1}};
  for (const std::size_t count : {edge - 1, edge, edge + 1}) {
    CAPTURE(count);
    oracle::collection many;
    for (std::uint32_t at = 0; at < count; ++at) many.push_back({0, 1, 2 + at % 5});
    CHECK_NOTHROW(testing::verify_joins(few, &many, measures, ways));
    CHECK_NOTHROW(testing::verify_joins(many, &few, measures, ways));
    if (count < 200) CHECK_NOTHROW(testing::verify_joins(many, nullptr, measures, ways));
  }
}
