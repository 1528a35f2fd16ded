// Seeded collections and lists of measures for the tests. The same seed gives the same sets on every platform.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "oracle.hpp"

namespace testing {

struct shape {
  std::size_t min_size = 0;  // tokens drawn for a set; repeats make some sets smaller
  std::size_t max_size = 12;
  std::uint32_t universe = 40;
  unsigned skew = 0;  // 0: all tokens equally likely; each step up favours the low ones more
};

struct sides {
  oracle::collection r, s;
};

// Sorted sets without repeats. A third are copies or near copies of another, on either side.
sides draw(std::size_t r_count, std::size_t s_count, const shape& form, std::uint64_t seed);

// The same sets, each shuffled and with some of its tokens repeated.
sides scrambled(sides sets, std::uint64_t seed);

// Both collections in one.
oracle::collection concatenated(oracle::collection first, const oracle::collection& second);

// The tokens first, first + 1, ..., first + size - 1.
oracle::set run_of(std::uint32_t first, std::size_t size);

// Two pairs for each of `count` sizes from `size` on, each at a Jaccard similarity of just 4 / 5: one of equal sizes,
// and one of a set and a part of it. No two pairs share a token, so the tokens that a pair shares are its commonest.
oracle::collection barely_matching(std::size_t size, std::size_t count);

// Every formula, each with low, middle and high thresholds.
std::vector<oracle::measure> all_measures();

}  // namespace testing
