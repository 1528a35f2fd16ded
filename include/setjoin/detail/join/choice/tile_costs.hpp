// What it takes to run probes through tiles, in a join and in a search for best matches alike.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "setjoin/detail/join/choice/fitted_costs.hpp"
#include "setjoin/detail/join/sliced/row_map.hpp"
#include "setjoin/detail/join/sliced/tile.hpp"

namespace setjoin::detail {

class tile_costs {
 public:
  const row_map map;

  tile_costs(const kernel_table& kernels, const ranked_input& input, const fitted_costs& cost = shipped_costs)
      : map(input),
        cost_(cost),
        is_weighted_(input.r.weights),
        row_cost_(kernels.row_cost),
        miss_rate_(miss_rate(input)) {}

  /// The time to number a side's rows, and to fill its tiles once.
  [[nodiscard]] double filling(const ranked_sets& side) const noexcept {
    return static_cast<double>(side.token_count()) * cost_.tile_per_token * (is_weighted_ ? 4 : 1) +
           side.count() * cost_.tile_per_set +
           static_cast<double>(divide_up(side.count(), tile_width) * map.count()) * cost_.tile_per_cleared_row;
  }

  /// The time to add one probe's rows to one tile, until its counters overflow.
  [[nodiscard]] double visit(std::size_t size, std::size_t needed) const {
    size = map.units_in(size);
    needed = map.units_in(needed);
    const auto budget = static_cast<double>(size - needed);
    // The closest of a tile's sets misses fewer tokens than the average one. With weights, misses come in lumps, and
    // it takes about twice the rows to rule that set out.
    const double rows =
        std::min((budget + 2 + std::sqrt(needed)) / miss_rate_ + rows_per_round / 2.0, static_cast<double>(size));
    return (cost_.tile_per_visit + rows * cost_.tile_per_row * (is_weighted_ ? 2 : 1)) * row_cost_ +
           (map.count() * sizeof(bit_row) > cached_bytes ? rows * cost_.tile_per_uncached_row : 0);
  }

  /// The time to make the counts of so many sets like `other` exact, by merging or by the rare elements' paths.
  [[nodiscard]] double survivor(set_view probe, set_view other, double sets) const noexcept {
    const auto rare = static_cast<double>(map.rare_part(probe).size());
    const double merging = sets * merge(probe, other);
    const bool has_paths = !is_weighted_ && other.size() * tile_width <= tile::most_tokens_for_tree;
    return cost_.tile_per_survivor + rare * cost_.tile_per_rare_token +
           (has_paths ? std::min(merging, rare * cost_.tile_per_path) : merging);
  }

  [[nodiscard]] double merge(set_view probe, set_view other) const noexcept {
    return !is_weighted_ && map.rare_part(probe).empty()
               ? 0
               : cost_.tile_per_merge + static_cast<double>(probe.size() + other.size()) * cost_.tile_per_merged_token;
  }

  /// About how many tokens of a probe the shared rows wrongly credit a set with.
  [[nodiscard]] double false_credit(set_view probe, set_view other) const {
    return static_cast<double>(map.rare_part(probe).size()) *
           -std::expm1(-static_cast<double>(map.rare_part(other).size()) / map.shared_rows);
  }

 private:
  static constexpr std::size_t cached_bytes = 1 << 19;

  /// The share of a set's tokens that another lacks. Where it is low, counters take many rows to overflow.
  static double miss_rate(const ranked_input& input) noexcept {
    constexpr double least = 0.01;
    const double looked_up = static_cast<double>(input.r.token_count()) * input.s().count();
    return std::max(1 - input.overlap_below(input.universe) / std::max(looked_up, 1.0), least);
  }

  const fitted_costs& cost_;
  bool is_weighted_;
  double row_cost_;
  double miss_rate_;
};

}  // namespace setjoin::detail
