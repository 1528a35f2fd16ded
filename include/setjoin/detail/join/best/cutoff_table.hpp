// A copy of each probe's cutoff, in the order of the probes, that workers read without taking its list.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/ordered_key.hpp"

namespace setjoin::detail {

/// A reader may see an old cutoff, which only lets more sets through. It may also see an old score with a new position,
/// which is safe because, if the score has risen since, no set with the old one could get in anyway. A new score with
/// an old position could wrongly refuse a tie, so the position is stored first and loaded last.
class cutoff_table {
 public:
  explicit cutoff_table(std::size_t probes) : scores_(probes), positions_(probes) {
    for (std::size_t i = 0; i < probes; ++i) {
      scores_.emplace_back(ordered_key(no_cutoff.score));
      positions_.emplace_back(no_cutoff.s);
    }
  }

  /// The least key of a score that could get a set past the cutoff, if its position is `lowest_position` or higher.
  [[nodiscard]] std::uint64_t least_key(std::size_t probe, std::uint32_t lowest_position) const noexcept {
    const std::uint64_t key = scores_[probe].load(std::memory_order_acquire);
    return key + (lowest_position < positions_[probe].load(std::memory_order_relaxed) ? 0 : 1);
  }

  /// Only by the worker that has the probe's list.
  void update(std::size_t probe, const ranked_match& cutoff) noexcept {
    positions_[probe].store(cutoff.s, std::memory_order_relaxed);
    scores_[probe].store(ordered_key(cutoff.score), std::memory_order_release);
  }

 private:
  object_array<std::atomic<std::uint64_t>> scores_;
  object_array<std::atomic<std::uint32_t>> positions_;
};

}  // namespace setjoin::detail
