// The paper's count for one probe, on posting lists and bits.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#include "setjoin/detail/join/counted/counted_index.hpp"
#include "setjoin/detail/join/counted/overlap_limits.hpp"
#include "setjoin/detail/join/sliced/bit_rows.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// One worker's state. A set is *touched* if it shares a rare element with the probe; its mask then completes its
/// count. Any other can match only by frequent elements, and is found in the rows of its tile.
class overlap_counter {
 public:
  /// S is counted in stretches of so many sets, which bounds a worker's memory and keeps it in the cache.
  static constexpr std::uint32_t stretch_sets = 1U << 18;
  static constexpr std::size_t short_probe = 128;

  overlap_counter(const kernel_table& kernels, const counted_index& index)
      : kernels_(kernels),
        index_(index),
        counts_(std::min(index.sets.count(), stretch_sets), 0),
        touched_(counts_.size() + 1),
        masks_(index.mask_words * weight_bits, 0) {}

  /// Calls `visit(stretch)` for each stretch of the window, while the other members describe that stretch.
  template <class Visit>
  void count(set_view probe, set_window window, const overlap_limits& limits, Visit visit) {
    probe = at_least(probe, index_.first_rare);
    window.end = std::min(window.end, limits.of(index_.sets.weights.size_of(probe)));
    if (window.first >= window.end) return;
    load(probe);
    for (stretch_.first = window.first; stretch_.first < window.end; stretch_.first = stretch_.end) {
      stretch_.end = std::min(window.end, stretch_.first + stretch_sets);
      count_stretch();
      visit(stretch_);
      for (std::size_t i = 0; i < touched_count_; ++i) counts_[touched_[i]] = 0;
    }
  }

  /// The most that a set can share without being touched.
  [[nodiscard]] std::size_t frequent_count() const noexcept { return rows_.size(); }
  [[nodiscard]] bool is_touched(std::uint32_t set) const noexcept { return counts_[set - stretch_.first] != 0; }

  /// Calls `visit(sets)` with the touched sets that pass the limits, a few at a time. It may lower the limits.
  template <class Visit>
  void for_each_touched(const overlap_limits& limits, Visit visit) const {
    std::array<counted_set, 64> batch;
    for (std::size_t next = 0; next < touched_count_;) {
      std::size_t count = 0;
      for (const std::size_t end = std::min(touched_count_, next + batch.size()); next < end; ++next) {
        const counted_set each{stretch_.first + touched_[next], counts_[touched_[next]]};
        batch[count] = each;
        count += limits.suffices(each.overlap + frequent_count(), each.set) ? 1U : 0U;
      }
      if (count > 0 && frequent_count() > 0) {
        for (std::size_t i = 0; i < count; ++i) prefetch(index_.masks() + batch[i].set * index_.mask_words);
        for (unsigned bit = 0; bit < weight_bits && weight_bits_used_ >> bit != 0; ++bit) {
          kernels_.add_shared_bits(masks_.span().subspan(bit * index_.mask_words, index_.mask_words), bit,
                                   index_.masks(), {batch.data(), count});
        }
        const std::span completed(batch.data(), std::exchange(count, 0));
        for (const counted_set each : completed) {
          batch[count] = each;
          count += limits.suffices(each.overlap, each.set) ? 1U : 0U;
        }
      }
      if (count > 0) visit(std::span<const counted_set>(batch.data(), count));
    }
  }

  /// The counters of a tile if any of its sets in the stretch shares `needed` frequent elements, or else null. The
  /// budget that such a set's counter has left is the number that it shares beyond `needed`.
  const plane_counters* count_tile(std::size_t tile, std::size_t needed) {
    const set_window sets = index_.sets_of(tile);
    const bool is_inside = sets.first >= stretch_.first && sets.first + tile_width <= stretch_.end;
    const listed_probe probe{0, static_cast<std::uint32_t>(frequent_count() - needed)};
    open_lanes(start_,
               is_inside ? full_row()
                         : lanes_between(std::max(sets.first, stretch_.first) - sets.first, stretch_.end - sets.first),
               probe.budget);
    row_scan scan{
        .rows = index_.rows_of(tile), .numbers = rows_.data(), .size = rows_.size(), .count = 1, .listed = &probe};
    return kernels_.next_survivor(scan, start_, sum_) ? &sum_ : nullptr;
  }

 private:
  static constexpr unsigned weight_bits = 8;
  /// Where a short list's window starts and ends cannot be predicted. So a short probe's are gathered, and filtered as
  /// one.
  static constexpr std::size_t short_list = element_lists::padding;

  /// What is left of a posting list.
  struct cursor {
    const std::uint32_t* next;
    const std::uint32_t* end;
    std::uint32_t weight;
  };

  void load(set_view probe) {
    const set_view frequent = at_least(probe, index_.first_frequent);
    const weight_table weights = index_.sets.weights;
    std::fill_n(masks_.data(),
                index_.mask_words * static_cast<unsigned>(std::bit_width(std::exchange(weight_bits_used_, 0U))),
                std::uint64_t{0});
    rows_.reset(weights.size_of(frequent) + rows_per_round);
    std::uint16_t* next_row = rows_.data();
    for (const std::uint32_t element : frequent) {
      next_row = std::fill_n(next_row, weights[element], index_.row_of(element));
      weight_bits_used_ |= weights[element];
      for (std::uint32_t bits = weights[element]; bits != 0; bits &= bits - 1) {
        index_.add_to_mask(element, masks_.data() + static_cast<unsigned>(std::countr_zero(bits)) * index_.mask_words);
      }
    }
    rows_.truncate(next_row);

    const set_view rare = probe.first(probe.size() - frequent.size());
    lists_.reset(rare.size() + 1);
    gathered_.reset(std::min(rare.size(), short_probe) * short_list + short_list);
    cursor* next_list = lists_.data();
    std::uint32_t* next_gathered = gathered_.data();
    const std::size_t longest = weights || rare.size() > short_probe ? 0 : short_list;
    postings_ = 0;
    for (const std::uint32_t element : rare) {
      const set_view list = index_.list_of(element);
      const bool is_short = list.size() <= longest;
      if (longest > 0) std::memcpy(next_gathered, list.data(), short_list * sizeof list[0]);
      next_gathered += is_short ? list.size() : 0;
      *next_list = {list.data(), list.data() + list.size(), weights[element]};
      next_list += is_short ? 0 : 1;
      postings_ += list.size();
    }
    lists_.truncate(next_list);
    gathered_.truncate(next_gathered);
  }

  template <class Visit>
  SETJOIN_ALWAYS_INLINE void for_each_posting(Visit visit) {
    constexpr std::size_t lists_ahead = 8;
    const set_window stretch = stretch_;
    std::array<std::uint32_t, short_probe * short_list + 1> within;
    std::size_t kept = 0;
    for (const std::uint32_t set : gathered_) {
      within[kept] = set - stretch.first;
      kept += set - stretch.first < stretch.end - stretch.first ? 1U : 0U;
    }
    for (const std::uint32_t set : set_view(within.data(), kept)) visit(set, 1U);
    for (std::size_t i = 0, count = lists_.size(); i < count; ++i) {
      const cursor ahead = lists_[std::min(i + lists_ahead, count - 1)];
      prefetch(ahead.next);
      prefetch_past(ahead.next);
      const std::uint32_t* const end = lists_[i].end;
      const std::uint32_t weight = lists_[i].weight;
      const std::uint32_t* next = at_least({lists_[i].next, end}, stretch.first).data();
      for (; next != end && *next < stretch.end; ++next) visit(*next - stretch.first, weight);
      lists_[i].next = next;
    }
  }

  SETJOIN_NEVER_INLINE void count_stretch() {
    std::uint32_t* const counts = counts_.data();
    std::uint32_t* const touched = touched_.data();
    std::size_t found = 0;
    // Where postings outnumber sets, looking for the touched ones afterwards costs less than noting them on the way.
    if (postings_ > 2 * std::size_t{index_.sets.count()}) {
      for_each_posting([counts](std::uint32_t set, std::uint32_t weight) { counts[set] += weight; });
      for (std::uint32_t set = 0, end = stretch_.end - stretch_.first; set < end; ++set) {
        touched[found] = set;
        found += counts[set] != 0 ? 1U : 0U;
      }
    } else {
      for_each_posting([&](std::uint32_t set, std::uint32_t weight) {
        touched[found] = set;
        found += std::exchange(counts[set], counts[set] + weight) == 0 ? 1U : 0U;
      });
    }
    touched_count_ = found;
  }

  plane_counters start_{};
  plane_counters sum_{};
  const kernel_table& kernels_;
  const counted_index& index_;
  set_window stretch_;
  buffer<std::uint32_t> counts_;   // The paper's F, from the stretch's first set on.
  buffer<std::uint32_t> touched_;  // Its keys.
  std::size_t touched_count_ = 0;

  buffer<cursor> lists_;
  buffer<std::uint32_t> gathered_;
  std::size_t postings_ = 0;
  buffer<std::uint16_t> rows_;   // A frequent element's row, as many times as it weighs.
  buffer<std::uint64_t> masks_;  // For each bit of a weight, the frequent elements that have it.
  std::uint32_t weight_bits_used_ = 0;
};

}  // namespace setjoin::detail
