// The best k matches so far of every set of R.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/similarity/ranks_before.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// The score of a pair that the policy does not accept.
inline constexpr double no_match = -std::numeric_limits<double>::infinity();

/// The best score that this overlap can give with a set of at least `s_size` tokens.
inline double best_score(policy_ref policy, std::size_t overlap, std::size_t r_size, std::size_t s_size) {
  s_size = std::max(s_size, overlap);
  return overlap > 0 && policy.accepts(overlap, r_size, s_size) ? policy.score(overlap, r_size, s_size) : no_match;
}

struct ranked_match {
  double score;
  std::uint32_t s;  ///< The position.
  std::uint32_t overlap;
};

/// A list's *cutoff* is what a match must rank before to get in: its k-th best, or while it has fewer, this.
inline constexpr ranked_match no_cutoff{no_match, 0, 0};

/// A full list is a heap with the worst on top. Lists grow as matches come, so a large k costs nothing where matches
/// are few.
class best_lists {
  struct heap {
    ranked_match* matches = nullptr;
    std::atomic<const ranked_match*> hint = nullptr;  // A copy of `matches`, for workers that only prefetch them.
    std::uint32_t size = 0;
    std::atomic<bool> taken = false;
  };

  /// One worker's memory for heaps.
  struct alignas(cache_line) arena {
    std::vector<buffer<ranked_match>> blocks;
    std::size_t used = 0;  // How much of the last block is taken.
  };

 public:
  /// One list, which no other worker can get while this lives.
  class handle {
   public:
    handle(best_lists& lists, std::size_t r, unsigned worker)
        : lists_(lists), heap_(lists.heaps_[r]), r_(r), worker_(worker) {
      while (lists.is_shared_ && heap_.taken.exchange(true, std::memory_order_acquire)) {
        while (heap_.taken.load(std::memory_order_relaxed)) continue;
      }
    }
    handle(const handle&) = delete;
    handle& operator=(const handle&) = delete;
    ~handle() { heap_.taken.store(false, std::memory_order_release); }

    [[nodiscard]] const ranked_match& cutoff() const noexcept {
      return heap_.size < lists_.k_ ? no_cutoff : heap_.matches[0];
    }
    [[nodiscard]] bool admits(double score, std::uint32_t position) const noexcept {
      return ranks_before(ranked_match{score, position, 0}, cutoff());
    }

    void offer(ranked_match found) {
      if (!admits(found.score, found.s) || (lists_.self_ && found.s == r_)) return;
      if (lists_.is_barred_ != nullptr && lists_.is_barred_[found.s] != 0) {
        ++barred_offers_;
        return;
      }
      if (heap_.size == lists_.k_) return sift_down({heap_.matches, heap_.size}, 0, found);
      lists_.make_room(heap_, lists_.arenas_[worker_]);
      heap_.matches[heap_.size++] = found;
      if (heap_.size == lists_.k_) make_heap({heap_.matches, heap_.size});
    }

    [[nodiscard]] std::size_t barred_offers() const noexcept { return barred_offers_; }

   private:
    best_lists& lists_;
    heap& heap_;
    std::size_t r_;
    unsigned worker_;
    std::size_t barred_offers_ = 0;
  };

  /// `k` is at least 1. With `self`, R is S and no set is its own match. `is_barred`, if given, flags the positions of
  /// S that no list may take.
  best_lists(const task_runner& runner, std::size_t r_positions, std::uint32_t k, bool self,
             const std::uint8_t* is_barred = nullptr)
      : is_barred_(is_barred),
        k_(k),
        self_(self),
        is_shared_(runner.size() > 1),
        heaps_(object_array<heap>::of(r_positions)),
        arenas_(object_array<arena>::of(runner.size())) {}

  [[nodiscard]] std::uint32_t k() const noexcept { return k_; }
  [[nodiscard]] std::size_t count() const noexcept { return heaps_.size(); }

  SETJOIN_ALWAYS_INLINE void prefetch_list(std::size_t r) const noexcept {
    const ranked_match* const matches = heaps_[r].hint.load(std::memory_order_relaxed);
    prefetch(matches);
    prefetch_past(matches);
  }

  // These are for when no worker has a handle.

  /// In no order. Once it is full, the worst is first.
  [[nodiscard]] std::span<const ranked_match> operator[](std::size_t r) const noexcept {
    return {heaps_[r].matches, heaps_[r].size};
  }

  /// Best first. The list takes no more offers after this.
  std::span<const ranked_match> sorted(std::size_t r) noexcept {
    const std::span matches(heaps_[r].matches, heaps_[r].size);
    if (matches.size() < k_) make_heap(matches);
    for (std::size_t end = matches.size(); end-- > 1;)
      sift_down(matches.first(end), 0, std::exchange(matches[end], matches[0]));
    return matches;
  }

  void clear(std::size_t r) noexcept { heaps_[r].size = 0; }

 private:
  static constexpr std::uint32_t first_capacity = 16;

  static void sift_down(std::span<ranked_match> matches, std::size_t at, ranked_match moved) noexcept {
    for (std::size_t child = 2 * at + 1; child < matches.size(); at = child, child = 2 * at + 1) {
      child += child + 1 < matches.size() && ranks_before(matches[child], matches[child + 1]) ? 1U : 0U;
      if (!ranks_before(moved, matches[child])) break;
      matches[at] = matches[child];
    }
    matches[at] = moved;
  }

  static void make_heap(std::span<ranked_match> matches) noexcept {
    for (std::size_t at = matches.size() / 2; at-- > 0;) sift_down(matches, at, matches[at]);
  }

  /// A heap's capacity follows from its size: it is full at each power of 8 times the first.
  void make_room(heap& of, arena& memory) const {
    const std::size_t block_matches = std::min<std::size_t>(1 << 14, heaps_.size() * first_capacity);
    std::size_t capacity = first_capacity;
    while (capacity < of.size) capacity *= 8;
    if (of.matches != nullptr && of.size < capacity) return;
    capacity = std::min<std::size_t>(of.size == 0 ? capacity : 8 * capacity, k_);
    if (memory.blocks.empty() || memory.used + capacity > memory.blocks.back().size()) {
      memory.blocks.emplace_back(std::max(capacity, block_matches << std::min<std::size_t>(memory.blocks.size(), 6)));
      memory.used = 0;
    }
    ranked_match* const room = memory.blocks.back().data() + memory.used;
    memory.used += capacity;
    std::copy_n(of.matches, of.size, room);
    of.matches = room;
    of.hint.store(room, std::memory_order_relaxed);
  }

  const std::uint8_t* is_barred_;
  std::uint32_t k_;
  bool self_;
  bool is_shared_;
  object_array<heap> heaps_;
  object_array<arena> arenas_;
};

}  // namespace setjoin::detail
