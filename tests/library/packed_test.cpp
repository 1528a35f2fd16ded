// Packed bits, against the oracle's lists of their positions.
#include <array>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <stdexcept>
#include <vector>

#include "samples.hpp"
#include "verify.hpp"

static_assert(std::ranges::random_access_range<setjoin::packed_sets>);
static_assert(std::ranges::forward_range<setjoin::packed_sets::value_type>);

TEST_CASE("packed bits are numbered from the highest of the first byte", "[packed]") {
  const std::array<std::uint8_t, 9> bytes{0x81, 0, 0x40, 0, 0, 0, 0, 0xc0, 0x01};
  const setjoin::packed_sets sets{bytes, 3};
  oracle::collection listed;
  for (const auto set : sets) listed.emplace_back(set.begin(), set.end());
  CHECK(listed == oracle::collection{{0, 7, 17}, {}, {8, 9, 23}});
  CHECK(setjoin::packed_sets{std::as_bytes(std::span(bytes)), 9}.size() == 1);
  CHECK(setjoin::packed_sets{}.empty());
  CHECK_THROWS_AS((setjoin::packed_sets{bytes, 2}), std::invalid_argument);
  CHECK_THROWS_AS((setjoin::packed_sets{bytes, 0}), std::invalid_argument);
}

TEST_CASE("packed bits meet lists, and bits of another width", "[packed]") {
  std::array<std::uint8_t, 100> wide{0x81};
  wide.back() = 1;
  const std::array<std::uint8_t, 1> narrow{0x81};
  const setjoin::packed_sets r{wide, wide.size()};
  CHECK(setjoin::join(r, setjoin::packed_sets{narrow, 1}, setjoin::jaccard{0.5}).at(0).overlap == 2);
  CHECK(setjoin::join(r, oracle::collection{{0, 7, 799}}, setjoin::jaccard{1}).size() == 1);
  CHECK(setjoin::join(r, setjoin::packed_sets{}, setjoin::jaccard{0.5}).empty());
  CHECK(setjoin::best_matches(setjoin::packed_sets{}, r, setjoin::jaccard{}, 1).empty());
}

TEST_CASE("packed bits agree with the oracle on every measure", "[packed]") {
  const std::uint32_t bytes = GENERATE(3U, 21U, 70U);
  const testing::sides sets = testing::draw(30, 40, {.max_size = 3 * bytes, .universe = 8 * bytes, .skew = 1}, bytes);
  const auto ways = testing::every_way({1});
  CHECK_NOTHROW(testing::verify_joins(sets.r, &sets.s, testing::all_measures(), ways, bytes));
  for (const auto weights : {oracle::weighing::none, oracle::weighing::idf, oracle::weighing::light}) {
    const oracle::measure measure{oracle::formula::jaccard, 1, 4, weights};
    CHECK_NOTHROW(testing::verify_joins(sets.r, nullptr, {&measure, 1}, ways, bytes));
    CHECK_NOTHROW(testing::verify_best({&sets.r, &sets.s, measure, bytes}, {3}, ways));
    CHECK_NOTHROW(testing::verify_groups({&sets.r, nullptr, measure, bytes}, ways));
  }
}

TEST_CASE("packed bits agree with the oracle over many tiles and threads", "[packed][large][threads]") {
  constexpr std::uint32_t bytes = 130;
  const testing::sides sets = testing::draw(600, 1100, {.max_size = 150, .universe = 8 * bytes, .skew = 1}, 1);
  std::vector<setjoin::options> ways = testing::every_way({3});
  std::erase_if(ways, [](const setjoin::options& way) { return way.method != setjoin::method::sliced; });
  const oracle::measure measure{oracle::formula::jaccard, 1, 6};
  CHECK_NOTHROW(testing::verify_joins(sets.r, &sets.s, {&measure, 1}, ways, bytes));
  CHECK_NOTHROW(testing::verify_best({&sets.r, &sets.s, measure, bytes}, {5}, ways));
  CHECK_NOTHROW(testing::verify_best({&sets.r, nullptr, measure, bytes}, {5}, ways));
}

TEST_CASE("a few queries reach packed bits with no list of tokens", "[packed]") {
  const std::vector<std::uint8_t> bytes(256 * 10, 0x11);
  const setjoin::packed_sets sets{bytes, 256};
  const setjoin::options how;
  const auto call =
      setjoin::detail::request_for<setjoin::detail::request_kind::search>({}, how, sets, &sets, setjoin::jaccard{});
  CHECK(call.bits.s().bits != nullptr);
  CHECK(call.sets.s.tokens == 0);
}
