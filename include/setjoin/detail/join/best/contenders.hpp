// From a tile's counters to the sets that could enter a probe's best k.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/join/sliced/bit_rows.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"

namespace setjoin::detail {

/// A probe's counters for the tile that starts at set `first`. A counter with no budget left means that the overlap is
/// exactly `needed`.
struct counted_tile {
  const plane_counters& sum;
  const sets_by_size& sets;
  std::uint32_t first;
  std::size_t needed;
  unsigned unit_bits = 0;  ///< Each unit of budget that is left adds 2 to this power to the overlap.
};

/// Calls `visit(set, overlap, score)` for each set that `best` would admit with its count. The likeliest come first, so
/// that the cutoff rises at once: by falling overlap, then by rising size, then by rising position.
template <class Visit>
void for_each_contender(const counted_tile& tile, policy_ref policy, std::size_t probe_size,
                        const best_lists::handle& best, Visit visit) {
  std::array<std::uint32_t, tile_width> sets;
  bit_row alive = within_budget(tile.sum);
  constexpr std::size_t too_few_to_order = 6;
  if (lane_count(alive) <= too_few_to_order) {
    return for_each_lane(alive, [&](std::uint32_t lane) {
      const std::uint32_t set = tile.first + lane;
      const auto overlap =
          static_cast<std::uint32_t>(tile.needed + (budget_left(tile.sum, tile.sum.planes, lane) << tile.unit_bits));
      const double score = best_score(policy, overlap, probe_size, tile.sets.size_of(set));
      if (best.admits(score, tile.sets.position[set])) visit(set, overlap, score);
    });
  }
  while (!is_empty(alive)) {
    bit_row lanes = alive;
    const auto overlap = static_cast<std::uint32_t>(tile.needed + (keep_most_left(tile.sum, lanes) << tile.unit_bits));
    alive = without(alive, lanes);
    std::size_t count = 0;
    for_each_lane(lanes, [&](std::uint32_t lane) { sets[count++] = tile.first + lane; });

    for (std::size_t first = 0, end = 0; first < count; first = end) {
      const size_class& of = tile.sets.classes[tile.sets.class_of[sets[first]]];
      const double score = best_score(policy, overlap, probe_size, of.size);
      if (!best.admits(score, 0)) {
        if (of.first <= tile.first ||
            !best.admits(best_score(policy, overlap, probe_size, tile.sets.size_of(tile.first)), 0))
          return;
        break;
      }
      while (end < count && sets[end] < of.end) ++end;
      for (std::size_t i = end; i > first && best.admits(score, tile.sets.position[sets[i - 1]]); --i)
        visit(sets[i - 1], overlap, score);
    }
  }
}

}  // namespace setjoin::detail
