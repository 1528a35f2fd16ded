// Ruling sets out by their hashes, against the oracle.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "forced_screen.hpp"
#include "samples.hpp"
#include "verify.hpp"

namespace {
namespace screen_test {

std::vector<setjoin::options> on_each_isa(unsigned threads) {
  std::vector<setjoin::options> ways{{.threads = threads, .method = setjoin::method::counted}};
  for (const auto isa : {setjoin::isa::portable, setjoin::isa::avx2, setjoin::isa::avx512}) {
    if (setjoin::supported(isa)) ways.push_back({.threads = threads, .isa = isa});
  }
  return ways;
}

void verify_questions(const testing::sides& sets, const oracle::measure& measure, unsigned threads) {
  const auto ways = on_each_isa(threads);
  const auto one_way = std::span(ways).last(1);
  testing::verify_joins(sets.r, &sets.s, {&measure, 1}, ways);
  testing::verify_joins(sets.r, nullptr, {&measure, 1}, ways);
  testing::verify_groups({&sets.r, nullptr, measure}, ways);
  testing::verify_best({&sets.r, &sets.s, measure}, {2}, one_way);
  testing::verify_best({&sets.r, nullptr, measure}, {2}, one_way);
  testing::verify_representatives({&sets.r, nullptr, measure}, one_way);
  testing::verify_one_to_one({&sets.r, &sets.s, measure}, one_way);
}

// What the screen leaves of a self-join, if it is taken.
setjoin::detail::set_blocks blocks_of(const oracle::collection& sets, double threshold) {
  const setjoin::options how{.threads = 1};
  return setjoin::detail::request_for({}, how, sets, setjoin::detail::no_second_side(sets), setjoin::jaccard{threshold})
      .blocks;
}

TEST_CASE("the screen loses no pair of any measure, however few bits its hashes have", "[screen]") {
  const testing::forced_screen forced(GENERATE(64U, 7U, 2U));
  testing::sides sets = testing::draw(50, 40, {.max_size = 40, .universe = 3000, .skew = 1}, 1);
  sets.r = testing::scrambled(sets, 1).r;
  for (const auto& measure : testing::all_measures()) CHECK_NOTHROW(verify_questions(sets, measure, 1));
}

TEST_CASE("a set that both sides have stands for itself on each", "[screen]") {
  const testing::forced_screen forced(64);
  const testing::sides sets{{testing::run_of(0, 20), testing::run_of(1, 20)}, {testing::run_of(0, 20)}};
  CHECK_NOTHROW(verify_questions(sets, {oracle::formula::jaccard, 4, 5}, 1));
}

TEST_CASE("the screen agrees with the oracle on long sets and many threads", "[screen][large][threads]") {
  const testing::forced_screen forced(GENERATE(64U, 11U));
  const testing::sides sets = testing::draw(250, 150, {.max_size = 900, .universe = 4'000'000, .skew = 2}, 2);
  CHECK_NOTHROW(verify_questions(sets, {oracle::formula::jaccard, 4, 5}, 3));
}

TEST_CASE("the screen keeps pairs that share no more keys than they must", "[screen][large][threads]") {
  const testing::forced_screen forced(GENERATE(64U, 11U));
  const oracle::measure measure{oracle::formula::jaccard, 4, 5};
  for (const std::size_t size : {50U, 140U, 300U})
    CHECK_NOTHROW(testing::verify_joins(testing::barely_matching(size, 40), nullptr, {&measure, 1}, on_each_isa(3)));
  CHECK_NOTHROW(testing::verify_joins(testing::barely_matching(25'000, 1), nullptr, {&measure, 1}, on_each_isa(3)));
}

TEST_CASE("the screen is taken for long and varied sets at a high threshold, and rules most out", "[screen][large]") {
  oracle::collection varied;
  for (std::uint32_t set = 0; set < 2000; ++set) varied.push_back(testing::run_of(set * 100'000, 200));
  varied.push_back(testing::run_of(5, 200));
  const auto blocks = blocks_of(varied, 0.8);
  CHECK(std::ranges::count(blocks.sizes, 0U) == 1999);
  CHECK(blocks_of(varied, 0.2).count == 0);
  CHECK(blocks_of(testing::draw(2000, 0, {.min_size = 200, .max_size = 200, .universe = 2000}, 3).r, 0.8).count == 0);
}

}  // namespace screen_test
}  // namespace
