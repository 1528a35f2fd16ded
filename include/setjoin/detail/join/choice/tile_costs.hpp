// What it takes to run probes through tiles, in a join and in a search for best matches alike.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "setjoin/detail/join/sliced/row_map.hpp"
#include "setjoin/detail/join/sliced/tile.hpp"

namespace setjoin::detail {

class tile_costs {
 public:
  const row_map map;

  tile_costs(const kernel_table& kernels, const ranked_input& input)
      : map(input), is_weighted_(input.r.weights), row_cost_(kernels.row_cost), miss_rate_(miss_rate(input)) {}

  /// Of numbering a side's rows, and filling its tiles once.
  [[nodiscard]] double filling(const ranked_sets& side) const noexcept {
    return static_cast<double>(side.token_count()) * per_token * (is_weighted_ ? 4 : 1) + side.count() * per_set +
           static_cast<double>(divide_up(side.count(), tile_width) * map.count()) * per_cleared_row;
  }

  /// Of adding one probe's rows to one tile, until its counters overflow.
  [[nodiscard]] double visit(std::size_t size, std::size_t needed) const {
    size = map.units_in(size);
    needed = map.units_in(needed);
    const auto budget = static_cast<double>(size - needed);
    // The closest of a tile's sets misses fewer tokens than the average one. With weights, misses come in lumps, and
    // it takes about twice the rows to rule that set out.
    const double rows =
        std::min((budget + 2 + std::sqrt(needed)) / miss_rate_ + rows_per_round / 2.0, static_cast<double>(size));
    return (per_visit + rows * per_row * (is_weighted_ ? 2 : 1)) * row_cost_ +
           (map.count() * sizeof(bit_row) > cached_bytes ? rows * per_uncached_row : 0);
  }

  /// Of making the counts of so many sets like `other` exact, by merging or by the rare elements' paths.
  [[nodiscard]] double survivor(set_view probe, set_view other, double sets) const noexcept {
    const auto rare = static_cast<double>(map.rare_part(probe).size());
    const double merging = sets * merge(probe, other);
    const bool has_paths = !is_weighted_ && other.size() * tile_width <= tile::most_tokens_for_tree;
    return per_survivor + rare * per_rare_token + (has_paths ? std::min(merging, rare * per_path) : merging);
  }

  [[nodiscard]] double merge(set_view probe, set_view other) const noexcept {
    return !is_weighted_ && map.rare_part(probe).empty()
               ? 0
               : per_merge + static_cast<double>(probe.size() + other.size()) * per_merged_token;
  }

  /// About how many tokens of a probe the shared rows wrongly credit a set with.
  [[nodiscard]] double false_credit(set_view probe, set_view other) const {
    return static_cast<double>(map.rare_part(probe).size()) *
           -std::expm1(-static_cast<double>(map.rare_part(other).size()) / map.shared_rows);
  }

 private:
  static constexpr std::size_t cached_bytes = 1 << 19;
  static constexpr double per_token = 3.3;
  static constexpr double per_set = 20;
  static constexpr double per_cleared_row = 1.3;
  static constexpr double per_visit = 12;
  static constexpr double per_row = 0.43;
  static constexpr double per_uncached_row = 1.8;
  static constexpr double per_survivor = 66;
  static constexpr double per_rare_token = 7.5;
  static constexpr double per_merge = 12;
  static constexpr double per_merged_token = 0.69;
  static constexpr double per_path = 210;

  /// The share of a set's tokens that another lacks. Where it is low, counters take many rows to overflow.
  static double miss_rate(const ranked_input& input) noexcept {
    constexpr double least = 0.01;
    const double looked_up = static_cast<double>(input.r.token_count()) * input.s().count();
    return std::max(1 - input.overlap_below(input.universe) / std::max(looked_up, 1.0), least);
  }

  bool is_weighted_;
  double row_cost_;
  double miss_rate_;
};

}  // namespace setjoin::detail
