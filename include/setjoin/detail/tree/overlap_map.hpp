// The map F of the paper's Algorithm 1: one probe's overlap with each set that its walks have met.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// A counter for every set, and a list of those that are not 0. Once the list would hold a good part of the sets that
/// pass the length filter, it is given up, as reading all their counters in a row is then quicker than keeping it.
class overlap_map {
 public:
  explicit overlap_map(std::size_t sets) : listed_(sets / sets_per_listed + 1) {
    overlap_.assign(sets + counters_per_block, 0);
  }

  /// Only the sets in `window` may be added until the next `drain`.
  void start(set_window window) noexcept {
    window_ = window;
    room_ = (window.end - window.first) / sets_per_listed;
    list_size_ = 0;
  }

  /// Line 34.
  void add(std::uint32_t set, std::uint32_t support) noexcept {
    if (has_list()) [[unlikely]] {
      listed_[list_size_] = set;
      list_size_ += overlap_[set] == 0 ? 1U : 0U;
    }
    overlap_[set] += support;
  }

  /// The same for each of `sets`.
  void add(set_view sets, std::uint32_t support) noexcept {
    if (list_size_ + sets.size() <= room_) {
      for (const std::uint32_t set : sets) add(set, support);
      return;
    }
    list_size_ = room_ + 1;
    SETJOIN_UNROLL(4)
    for (const std::uint32_t set : sets) overlap_[set] += support;
  }

  /// Calls `visit(set, overlap)` for each set whose overlap is at least `needed(set)`, and empties the map. That must
  /// be above 0, and never fall from one set to the next. If either throws, this object must not be used again.
  template <class Needed, class Visit>
  void drain(Needed needed, Visit visit) {
    if (list_size_ == 0) return;
    std::uint32_t least = needed(window_.first);
    const auto take = [&](std::uint32_t set) {
      const std::uint32_t overlap = std::exchange(overlap_[set], 0U);
      if (overlap >= least && overlap >= needed(set)) visit(set, overlap);
    };
    if (has_list()) {
      for (std::size_t at = 0; at < list_size_; ++at) take(listed_[at]);
      return;
    }
    for (std::uint32_t set = window_.first; (set = clear_blocks_below(least, set)) < window_.end;) {
      least = needed(set);
      for (const std::uint32_t end = set + counters_per_block; set < end; ++set) take(set);
    }
  }

 private:
  static constexpr std::size_t sets_per_listed = 8;
  static constexpr std::uint32_t counters_per_block = 32;

  [[nodiscard]] bool has_list() const noexcept { return list_size_ <= room_; }

  /// Clears blocks of counters from `set` on, and returns the first set of the first block in which one has reached
  /// `least`, or a set past the window. The compiler tests a block with vectors.
  SETJOIN_NEVER_INLINE std::uint32_t clear_blocks_below(std::uint32_t least, std::uint32_t set) noexcept {
    for (const std::uint32_t end = window_.end; set < end; set += counters_per_block) {
      std::uint32_t* const block = overlap_.data() + set;
      std::uint32_t reached = 0;  // In its top bit, which no overlap has.
      for (std::uint32_t at = 0; at < counters_per_block; ++at) reached |= least - 1 - block[at];
      if (reached >> 31 != 0) break;
      std::fill_n(block, counters_per_block, 0U);
    }
    return set;
  }

  buffer<std::uint32_t> overlap_;
  buffer<std::uint32_t> listed_;
  set_window window_;
  std::size_t room_ = 0;
  std::size_t list_size_ = 0;  // Above `room_` once the list is given up.
};

}  // namespace setjoin::detail
