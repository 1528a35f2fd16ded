// Best matches by the method `counted`: each probe's limits fall as its cutoff rises.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/join/best/contenders.hpp"
#include "setjoin/detail/join/counted/overlap_counter.hpp"
#include "setjoin/detail/join/counted/overlap_limits.hpp"

namespace setjoin::detail {

/// One worker's state.
class counted_best {
 public:
  counted_best(const kernel_table& kernels, const counted_index& index, policy_ref policy)
      : counter_(kernels, index), index_(index), policy_(policy) {}

  void search(const ranked_sets& r, std::uint32_t probe, best_lists::handle& best) {
    if (std::exchange(size_, r.size_of(probe)) != r.size_of(probe)) accepted_.assign(policy_, size_, index_.sets);
    limits_.assign(accepted_);
    counter_.count(r[probe], limits_.window, limits_, [&](set_window stretch) {
      counter_.for_each_touched(limits_, [&](std::span<const counted_set> sets) {
        for (const counted_set each : sets) offer(each, best);
      });
      search_untouched(stretch, best);
    });
  }

  /// How many tiles all searches so far had to count.
  [[nodiscard]] std::size_t counted_tiles() const noexcept { return counted_tiles_; }

 private:
  void offer(counted_set found, best_lists::handle& best) {
    if (!limits_.suffices(found.overlap, found.set)) return;
    const size_class& of = index_.sets.classes[index_.sets.class_of[found.set]];
    const double score = policy_.score(found.overlap, size_, of.size);
    if (score < best.cutoff().score) return limits_.lower(found.overlap, of.first);
    best.offer({score, index_.sets.position[found.set], found.overlap});
  }

  /// By bands: the tiles whose first sets are of one size. In a band the last tile has the lowest positions.
  void search_untouched(set_window stretch, best_lists::handle& best) {
    const ranked_sets& s = index_.sets;
    const std::size_t most = counter_.frequent_count();
    std::size_t needed = 1;
    for (std::uint32_t first = stretch.first; first < stretch.end && needed <= most;) {
      const size_class& of = s.classes[s.class_of[first]];
      const auto score_at = [&](std::size_t overlap) { return best_score(policy_, overlap, size_, of.size); };
      const std::size_t end_tile = divide_up(std::min(of.end, stretch.end), tile_width);
      double score = no_match;
      for (std::size_t tile = end_tile; tile-- > first / tile_width;) {
        if (!best.admits(score, 0)) {
          needed = first_near(needed, most + 1, [&](std::size_t overlap) { return best.admits(score_at(overlap), 0); });
          if (needed > most) return;
          score = score_at(needed);
        }
        const set_window sets = index_.sets_of(tile);
        const bool loses_ties = sets.end <= of.end && !best.admits(score, s.position[sets.end - 1]);
        if (loses_ties && needed == most) break;  // So would the rest of the band, whose positions are higher.
        search_tile(tile, needed + (loses_ties ? 1 : 0), best);
      }
      first = static_cast<std::uint32_t>(end_tile * tile_width);
    }
  }

  void search_tile(std::size_t tile, std::size_t needed, best_lists::handle& best) {
    ++counted_tiles_;
    const plane_counters* const sum = counter_.count_tile(tile, needed);
    if (sum == nullptr) return;
    for_each_contender({*sum, index_.sets, index_.sets_of(tile).first, needed}, policy_, size_, best,
                       [&](std::uint32_t set, std::uint32_t overlap, double score) {
                         if (!counter_.is_touched(set)) best.offer({score, index_.sets.position[set], overlap});
                       });
  }

  overlap_counter counter_;
  const counted_index& index_;
  policy_ref policy_;
  std::size_t counted_tiles_ = 0;
  std::uint32_t size_ = 0;
  overlap_limits accepted_;  // By the policy, for that size.
  overlap_limits limits_;    // Those, lowered by the cutoff.
};

}  // namespace setjoin::detail
