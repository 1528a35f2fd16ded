// Which bit row stands for each element.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"

namespace setjoin::detail {

/// The most frequent elements have a row each. The rare ones share rows, where a bit says only that a set may hold one.
///
/// With weights, a row stands for a *unit* of weight, and a probe adds it once for each whole unit of the element. The
/// unit is 1 unless weights are heavy. What is rounded off is never counted as missed, so pairs then have to be
/// verified.
struct row_map : row_rule {
  unsigned unit_bits = 0;  ///< The unit is 2 to this power.

  explicit row_map(const ranked_input& input) : row_rule{input.first_shared, input.first_shared, 1, 0} {
    const std::size_t tokens = input.r.token_count() + input.s().token_count();
    const std::size_t mean_size = tokens / std::max<std::size_t>(std::size_t{input.r.count()} + input.s().count(), 1);
    const std::size_t spread = input.r.weights ? 2 : 1;  // Rare elements weigh most, and so does false credit for one.
    const auto half = static_cast<std::uint32_t>(
        std::bit_ceil(std::min(std::max(mean_size * half_rows_per_token, least_half * spread), most_half)));
    if (input.universe - input.first_shared > 2 * half && !input.r.bits) {
      first_frequent = input.universe - half;
      shared_rows = half;
    }
    no_set_row = 1 + shared_rows + (input.universe - first_frequent);
    while (std::max(input.r.mean_weight(), input.s().mean_weight()) > most_rows_per_token * (1U << unit_bits))
      ++unit_bits;
  }

  [[nodiscard]] std::uint32_t units_in(std::size_t weight) const noexcept {
    return static_cast<std::uint32_t>(weight >> unit_bits);
  }

  /// Whether a row stands for one element alone.
  [[nodiscard]] bool is_frequent(std::uint32_t row) const noexcept { return row > shared_rows && row != no_set_row; }

  [[nodiscard]] std::uint16_t first_frequent_row() const noexcept {
    return static_cast<std::uint16_t>(shared_rows + 1);
  }

  /// Rows in a tile.
  [[nodiscard]] std::size_t count() const noexcept { return std::size_t{no_set_row} + 1; }

  /// The part of a set whose elements share rows.
  [[nodiscard]] set_view rare_part(set_view set) const noexcept { return between(set, first_rare, first_frequent); }

 private:
  // Enough rows that few of a set's shared ones are set, and few enough that a tile stays in the second-level cache.
  static constexpr std::size_t half_rows_per_token = 8;
  static constexpr std::size_t least_half = 1024;
  static constexpr std::size_t most_half = 16384;
  static constexpr double most_rows_per_token = 16;  // So idf, which stays below that, is never rounded.
};

}  // namespace setjoin::detail
