// What `automatic` picks where one method is plainly the fastest. No clock is read: the choice is made from estimates.

#include <cstdint>

#include <catch2/catch.hpp>

#include "calls.hpp"
#include "samples.hpp"

TEST_CASE("automatic picks the method that suits the shape", "[choice]") {
  using enum setjoin::method;
  const auto picked = [](const testing::shape& form, std::uint32_t percent) {
    const auto [r, s] = testing::draw(8000, 8000, form, 1);
    return testing::count({&r, &s, {oracle::formula::jaccard, percent, 100}}, {.threads = 1}).method;
  };
  SECTION("rare tokens at a high threshold") {
    CHECK(picked({.min_size = 10, .max_size = 30, .universe = 50'000, .skew = 1}, 90) == pruned);
  }
  SECTION("dense sets at a low threshold") {
    CHECK(picked({.min_size = 40, .max_size = 60, .universe = 128}, 30) == sliced);
  }
  SECTION("long sets that share little, at a threshold that any shared token meets") {
    CHECK(picked({.min_size = 30, .max_size = 50, .universe = 200'000}, 1) == counted);
  }
}
