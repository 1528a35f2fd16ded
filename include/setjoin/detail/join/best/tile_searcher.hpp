// Looking in one tile for sets that beat each probe's cutoff.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/join/best/contenders.hpp"
#include "setjoin/detail/join/best/cutoff_table.hpp"
#include "setjoin/detail/join/pair_verifier.hpp"
#include "setjoin/detail/join/sliced/row_lists.hpp"
#include "setjoin/detail/join/sliced/tile.hpp"

namespace setjoin::detail {

/// What the workers of one search share.
struct tile_search {
  const kernel_table& kernels;
  const ranked_input& input;
  policy_ref policy;
  row_map map;
  row_lists r_rows;
  best_lists& lists;
  cutoff_table cutoffs;
};

/// One worker's state. As in the join, a probe's counters start with the tokens that it can afford to miss, but here
/// each probe has its own budget, which shrinks as its cutoff rises.
class tile_searcher {
 public:
  tile_searcher(tile_search& shared, unsigned worker)
      : tile_(shared.map),
        lister_(shared.kernels, shared.map),
        shared_(shared),
        r_(shared.input.r),
        s_(shared.input.s()),
        worker_(worker) {}

  void search(set_window sets, set_window probes) {
    sets_ = sets;
    lanes_ = lanes_between(0, sets.end - sets.first);
    lowest_position_ = *std::min_element(s_.position.data() + sets.first, s_.position.data() + sets.end);
    r_.for_each_class(probes.first, probes.end, [&](std::uint32_t index, std::uint32_t first, std::uint32_t end) {
      search_class(r_.classes[index], {first, end});
    });
  }

 private:
  static constexpr std::uint32_t batch_size = 256;
  static constexpr std::size_t most_survivors = 16;

  /// A probe that has sets within its budget.
  struct survivor {
    plane_counters sum;
    std::uint32_t probe;
    std::uint32_t budget;
  };

  void search_class(const size_class& of, set_window probes) {
    const std::uint32_t most = std::min(of.size, s_.size_of(sets_.end - 1));
    const auto key_at = [&, least_size = s_.size_of(sets_.first)](std::size_t overlap) {
      return ordered_key(best_score(shared_.policy, overlap, of.size, least_size));
    };
    const std::uint64_t top = key_at(most);
    keys_.clear();
    for (std::uint32_t first = probes.first; top > ordered_key(no_match) && first < probes.end; first += batch_size) {
      const std::size_t count = list_open({first, std::min(first + batch_size, probes.end)}, top);
      if (count == 0) continue;
      // A table pays where the searches together would ask about as many overlaps as there are.
      if (keys_.empty() && count * divide_up(probes.end - first, batch_size) * 8 >= most) {
        for (std::uint32_t overlap = 0; overlap < most; ++overlap) keys_.push_back(key_at(overlap));
      }
      const auto from_table = [table = keys_.data()](std::size_t overlap) { return table[overlap]; };
      run(of, first, count,
          keys_.empty() ? set_budgets(of.size, count, most, key_at) : set_budgets(of.size, count, most, from_table));
    }
  }

  /// Lists the probes that the tile's `top` score could help.
  std::size_t list_open(set_window probes, std::uint64_t top) {
    const cutoff_table& cutoffs = shared_.cutoffs;
    const std::uint32_t lowest_position = lowest_position_;
    std::size_t count = 0;
    for (std::uint32_t probe = probes.first; probe < probes.end; ++probe) {
      const std::uint64_t least = cutoffs.least_key(probe, lowest_position);
      listed_[count].index = probe - probes.first;
      least_keys_[count] = least;
      count += top >= least ? 1U : 0U;
    }
    return count;
  }

  /// Searches for every listed probe's needed overlap in step, so that no branch depends on one. Returns the largest
  /// budget.
  template <class KeyAt>
  std::uint32_t set_budgets(std::uint32_t size, std::size_t count, std::uint32_t most, KeyAt key_at) {
    std::array<std::uint32_t, batch_size> too_low;
    std::fill_n(too_low.begin(), count, 0U);
    for (std::uint32_t span = most; span > 1; span -= span / 2) {
      const std::uint32_t half = span / 2;
      for (std::size_t i = 0; i < count; ++i)
        too_low[i] += half & (0U - (key_at(too_low[i] + half) < least_keys_[i] ? 1U : 0U));
    }
    const unsigned unit_bits = shared_.map.unit_bits;
    std::uint32_t largest = 0;
    for (std::size_t i = 0; i < count; ++i) {
      listed_[i].budget = (size - too_low[i] - 1) >> unit_bits;
      largest = std::max(largest, listed_[i].budget);
    }
    return largest;
  }

  void run(const size_class& of, std::uint32_t first, std::size_t count, std::uint32_t largest_budget) {
    if (!tile_.is(s_, sets_.first))
      tile_.assign(s_, sets_, [&](std::uint32_t set) { return lister_.of_tokens(s_[set]); });
    open_lanes(start_, lanes_, largest_budget);
    const row_list rows = shared_.r_rows[first];
    row_scan scan{
        .rows = tile_.rows(), .numbers = rows.data(), .size = rows.size(), .count = count, .listed = listed_.data()};
    for (std::size_t found = most_survivors; found == most_survivors;) {
      // Their lists lie all over the memory, so a few are loaded together.
      for (found = 0; found < most_survivors && shared_.kernels.next_survivor(scan, start_, survivors_[found].sum);
           ++found) {
        survivors_[found].probe = first + listed_[scan.next - 1].index;
        survivors_[found].budget = listed_[scan.next - 1].budget;
      }
      for (const survivor& each : std::span(survivors_.data(), found)) {
        shared_.lists.prefetch_list(r_.position[each.probe]);
        if (!r_.bits) prefetch(r_.in_class(of, each.probe).data());
      }
      for (const survivor& each : std::span(survivors_.data(), found)) offer(of, each);
    }
  }

  /// The sets whose counts are exact: unless weights are rounded, those that no shared row credits with an element.
  [[nodiscard]] bit_row exact_lanes(row_list rows) const noexcept {
    if (shared_.map.unit_bits > 0) return {};
    bit_row exact = full_row();
    for (const std::uint16_t row : rows) {
      if (shared_.map.is_frequent(row)) break;
      exact = both(exact, tile_.rows()[row]);
    }
    return exact;
  }

  void offer(const size_class& of, const survivor& found) {
    const bit_row exact = exact_lanes(shared_.r_rows[found.probe]);
    const unsigned unit_bits = shared_.map.unit_bits;
    const counted_tile counted{found.sum, s_, sets_.first, of.size - (found.budget << unit_bits), unit_bits};
    const std::uint32_t needed = of.size - std::min(((found.budget + 1) << unit_bits) - 1, of.size - 1);
    best_lists::handle best(shared_.lists, r_.position[found.probe], worker_);
    for_each_contender(counted, shared_.policy, of.size, best,
                       [&](std::uint32_t set, std::uint32_t bound, double score) {
                         if (has_lane(exact, set - sets_.first)) return best.offer({score, s_.position[set], bound});
                         candidate_pair pair = as_candidate(r_.in_class(of, found.probe), s_[set], 0, needed);
                         shared_.kernels.verify({&pair, 1}, r_.weights.of_element);
                         if (pair.overlap != bound)
                           score = best_score(shared_.policy, pair.overlap, of.size, s_.size_of(set));
                         best.offer({score, s_.position[set], pair.overlap});
                       });
    shared_.cutoffs.update(found.probe, best.cutoff());
  }

  plane_counters start_{};
  std::array<survivor, most_survivors> survivors_{};
  bit_row lanes_{};
  tile tile_;
  row_lister lister_;
  tile_search& shared_;
  const ranked_sets& r_;
  const ranked_sets& s_;
  unsigned worker_;
  set_window sets_;
  std::uint32_t lowest_position_ = 0;
  buffer<std::uint64_t> keys_;  // For each overlap, the best score in the tile for the current class.
  std::array<listed_probe, batch_size> listed_{};
  std::array<std::uint64_t, batch_size> least_keys_{};
};

}  // namespace setjoin::detail
