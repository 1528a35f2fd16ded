// Scalar access to bit rows and bit-plane counters.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/compiler.hpp"
#include "setjoin/detail/support/function_ref.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

inline constexpr std::size_t lanes_per_word = 64;
inline constexpr std::uint64_t all_bits = ~std::uint64_t{0};

inline const bit_row& full_row() noexcept {
  static constexpr bit_row row{{all_bits, all_bits, all_bits, all_bits, all_bits, all_bits, all_bits, all_bits}};
  static_assert(row.words.back() == all_bits);
  return row;
}

inline void clear_lane(bit_row& row, std::size_t lane) noexcept {
  row.words[lane / lanes_per_word] &= ~(std::uint64_t{1} << lane % lanes_per_word);
}

inline set_window sets_of_tile(std::size_t tile, const sets_by_size& sets) noexcept {
  const auto first = static_cast<std::uint32_t>(tile * tile_width);
  return {first, std::min(first + std::uint32_t{tile_width}, sets.count())};
}

using row_list = std::span<const std::uint16_t>;

/// Fills the rows of a tile of these sets. A bit is set where the set lacks the row's elements, so a sum counts misses;
/// row 0 is all zeros. `rows_of(set)` is called once for each set, and has the rows of its elements.
SETJOIN_NEVER_INLINE inline void fill_rows(std::span<bit_row> rows, const ranked_sets& all, set_window sets,
                                           function_ref<row_list(std::uint32_t)> rows_of) {
  constexpr std::size_t most_rows_in_cache = 2560;
  constexpr std::size_t tokens_per_row_if_dense = 8;
  if (rows.size() > most_rows_in_cache ||
      all.tokens_before(sets.end) - all.tokens_before(sets.first) < rows.size() * tokens_per_row_if_dense) {
    std::memset(rows.data(), 0xff, rows.size_bytes());
    for (std::uint32_t set = sets.first; set < sets.end; ++set) {
      for (const std::uint16_t row : rows_of(set)) clear_lane(rows[row], set - sets.first);
    }
  } else {
    // One word of every row at a time, as those fit the first-level cache.
    std::array<std::uint64_t, most_rows_in_cache> held;
    for (std::uint32_t word = 0, set = sets.first; word < tile_width / lanes_per_word; ++word) {
      std::fill_n(held.begin(), rows.size(), std::uint64_t{0});
      for (std::uint64_t bit = 1; bit != 0 && set < sets.end; bit <<= 1, ++set) {
        const row_list list = rows_of(set);
        SETJOIN_UNROLL(4)
        for (const std::uint16_t row : list) held[row] |= bit;
      }
      for (std::size_t row = 0; row < rows.size(); ++row) rows[row].words[word] = ~held[row];
    }
  }
  rows[0] = {};
}

/// The bits of one word of a row that stand for the lanes below `end`.
inline std::uint64_t lanes_below(std::size_t end, std::size_t word) noexcept {
  const std::size_t count = end - std::min(end, word * lanes_per_word);
  return count >= lanes_per_word ? all_bits : (std::uint64_t{1} << count) - 1;
}

inline bit_row lanes_between(std::size_t first, std::size_t end) noexcept {
  bit_row lanes{};
  for (std::size_t word = 0; word < lanes.words.size(); ++word) {
    lanes.words[word] = lanes_below(end, word) & ~lanes_below(first, word);
  }
  return lanes;
}

inline bit_row without(const bit_row& lanes, const bit_row& removed) noexcept {
  bit_row rest{};
  for (std::size_t word = 0; word < rest.words.size(); ++word) {
    rest.words[word] = lanes.words[word] & ~removed.words[word];
  }
  return rest;
}

inline bit_row both(const bit_row& a, const bit_row& b) noexcept { return without(a, without(a, b)); }

inline bool has_lane(const bit_row& row, std::size_t lane) noexcept {
  return (row.words[lane / lanes_per_word] >> lane % lanes_per_word & 1) != 0;
}

inline bool is_empty(const bit_row& row) noexcept {
  std::uint64_t any = 0;
  for (const std::uint64_t word : row.words) any |= word;
  return any == 0;
}

inline std::size_t lane_count(const bit_row& row) noexcept {
  std::size_t count = 0;
  for (const std::uint64_t word : row.words) count += count_bits(word);
  return count;
}

template <class Visit>
void for_each_lane(const bit_row& row, Visit visit) {
  unsigned words = 0;  // Found first, so that an empty word costs no branch.
  for (std::size_t word = 0; word < row.words.size(); ++word) words |= (row.words[word] != 0 ? 1U : 0U) << word;
  for (; words != 0; words &= words - 1) {
    const auto word = static_cast<std::size_t>(std::countr_zero(words));
    for (std::uint64_t bits = row.words[word]; bits != 0; bits &= bits - 1) {
      visit(static_cast<std::uint32_t>(word * lanes_per_word) + static_cast<std::uint32_t>(std::countr_zero(bits)));
    }
  }
}

/// Makes every counter overflowed, with planes enough for budgets of up to `most`.
inline void reset_counters(plane_counters& counters, std::size_t most) noexcept {
  counters.planes = plane_counters::planes_for(most);
  std::fill_n(counters.bits.begin(), counters.planes + 1, full_row());
}

/// After `reset_counters`, lets the counters of the lanes from `first` to `end` take `budget` before they overflow.
inline void set_budget(plane_counters& counters, std::size_t first, std::size_t end, std::uint64_t budget) noexcept {
  const std::uint64_t planes_to_clear = budget | std::uint64_t{1} << counters.planes;
  for (std::size_t word = first / lanes_per_word; word * lanes_per_word < end; ++word) {
    const std::uint64_t lanes = lanes_below(end, word) & ~lanes_below(first, word);
    for (std::size_t p = 0; p <= counters.planes; ++p) {
      counters.bits[p].words[word] &= ~(lanes * (planes_to_clear >> p & 1));
    }
  }
}

/// The start for listed probes with budgets of up to `most`: only the counters of `lanes` have not overflowed.
inline void open_lanes(plane_counters& counters, const bit_row& lanes, std::size_t most) noexcept {
  counters.planes = plane_counters::planes_for(most);
  counters.bits[counters.planes] = without(full_row(), lanes);
}

/// The lanes whose counters have not overflowed.
inline bit_row within_budget(const plane_counters& counters) noexcept {
  return without(full_row(), counters.bits[counters.planes]);
}

/// Adds one to the counters of `lanes`.
inline void add_one(plane_counters& counters, const bit_row& first_lanes) noexcept {
  bit_row lanes = first_lanes;
  for (std::size_t p = 0; p <= counters.planes; ++p) {
    for (std::size_t word = 0; word < lanes.words.size(); ++word) {
      std::uint64_t& bits = counters.bits[p].words[word];
      const std::uint64_t carries = bits & lanes.words[word];
      bits = p < counters.planes ? bits ^ lanes.words[word] : bits | lanes.words[word];
      lanes.words[word] = carries;
    }
  }
}

/// Narrows `lanes`, which have not overflowed, to those with the most budget left, and returns that budget.
inline std::uint32_t keep_most_left(const plane_counters& counters, bit_row& lanes) noexcept {
  std::uint32_t left = 0;
  for (std::size_t p = counters.planes; p-- > 0;) {
    const bit_row better = without(lanes, counters.bits[p]);
    if (is_empty(better)) continue;
    lanes = better;
    left |= 1U << p;
  }
  return left;
}

/// What the lowest `planes` show of the budget that a counter has left, if it has not overflowed.
inline std::uint32_t budget_left(const plane_counters& counters, std::size_t planes, std::uint32_t lane) noexcept {
  std::uint32_t left = 0;
  for (std::size_t p = planes; p-- > 0;) left = 2 * left + (has_lane(counters.bits[p], lane) ? 0U : 1U);
  return left;
}

/// Calls `visit(lane, left)` for each of `lanes`, which have not overflowed, with the budget that its counter has left.
template <class Visit>
void for_each_budget_left(const plane_counters& counters, const bit_row& lanes, Visit visit) {
  // Most matches have nothing left, so the planes are read only as far up as any of these lanes needs.
  std::size_t planes = counters.planes;
  while (planes > 0 && is_empty(without(lanes, counters.bits[planes - 1]))) --planes;

  for_each_lane(lanes, [&](std::uint32_t lane) { visit(lane, budget_left(counters, planes, lane)); });
}

}  // namespace setjoin::detail
