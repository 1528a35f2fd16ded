// The one way in which a join's pairs are sorted, for the library, the command and Python.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/support/bucket_layout.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// Takes pairs in any order, and gives them back by r and then by s, with next to no memory beyond their own. `Pair` is
/// plain, and has the 32-bit members `r` and `s`.
///
/// The pairs are kept in *runs*. When one is full, it is ordered by ranges of r. At the end each range is gathered from
/// all runs, and is sorted within a core's cache.
template <class Pair>
class pair_sorter {
 public:
  static constexpr std::size_t pairs_per_run = 1 << 16;

  /// Every r is below `r_count`.
  pair_sorter(const task_runner& runner, std::size_t r_count)
      : runner_(runner),
        shift_(static_cast<unsigned>(std::bit_width(r_count / most_ranges))),
        ranges_((r_count >> shift_) + 1),
        workers_(object_array<worker_pairs>::of(runner.size())) {}

  /// Each of the runner's workers may call it at the same time.
  void add(Pair pair, unsigned worker = 0) {
    worker_pairs& mine = workers_[worker];
    mine.open.push_back(pair);
    if (mine.open.size() == pairs_per_run) close_run(mine);
  }

  /// Calls `take(pairs before them, pairs)` with each range's pairs, on all workers at once. With one, that is in their
  /// order.
  void drain(function_ref<void(std::size_t, std::span<const Pair>)> take) {
    buffer<std::size_t> before(ranges_ + 1, 0);
    for (worker_pairs& each : workers_) {
      if (!each.open.empty()) close_run(each);
      for (const run* next = each.last; next != nullptr; next = next->earlier) {
        for (std::size_t range = 0; range <= ranges_; ++range) before[range] += next->starts[range];
      }
    }
    constexpr std::size_t least_pairs_per_sort = 1024;
    const chunking cut{ranges_, std::min(ranges_, before.back() / least_pairs_per_sort + 1)};
    (before.back() < steps_per_task ? task_runner() : runner_)
        .for_each_stretch(cut.count, 1, [&](std::size_t first, std::size_t end) {
          buffer<Pair> pairs;
          buffer<Pair> spare;
          for (std::size_t chunk = first; chunk < end; ++chunk) {
            pairs.reset(before[cut.end(chunk)] - before[cut.first(chunk)]);
            gather(cut.first(chunk), cut.end(chunk), pairs.data());
            radix_sort(pairs.data(), pairs.size(), spare,
                       [](const Pair& pair) { return std::uint64_t{pair.r} << 32 | pair.s; });
            take(before[cut.first(chunk)], pairs.span());
          }
        });
  }

 private:
  static constexpr std::size_t most_ranges = 1024;

  struct run {
    buffer<Pair> pairs;
    buffer<std::uint32_t> starts;  // Where each range begins in `pairs`, and then their end.
    run* earlier;
  };

  struct alignas(cache_line) worker_pairs {
    buffer<Pair> open;
    run* last = nullptr;

    worker_pairs() = default;
    worker_pairs(const worker_pairs&) = delete;
    worker_pairs& operator=(const worker_pairs&) = delete;
    ~worker_pairs() {
      while (last != nullptr) delete std::exchange(last, last->earlier);
    }
  };

  SETJOIN_NEVER_INLINE void close_run(worker_pairs& mine) const {
    mine.last = new run{buffer<Pair>(mine.open.size()), buffer<std::uint32_t>(ranges_ + 2, 0), mine.last};
    // Each range's cursor is kept where the next range's start belongs, and ends up as that.
    std::uint32_t* const next = mine.last->starts.data() + 1;
    for (const Pair& pair : mine.open) ++next[(pair.r >> shift_) + 1];
    for (std::size_t range = 1; range < ranges_; ++range) next[range] += next[range - 1];
    for (const Pair& pair : mine.open) mine.last->pairs[next[pair.r >> shift_]++] = pair;
    mine.open.clear();
  }

  void gather(std::size_t first_range, std::size_t end_range, Pair* out) const {
    for (const worker_pairs& each : workers_) {
      for (const run* next = each.last; next != nullptr; next = next->earlier) {
        out = std::copy(next->pairs.data() + next->starts[first_range], next->pairs.data() + next->starts[end_range],
                        out);
      }
    }
  }

  task_runner runner_;
  unsigned shift_;  // The low bits of r, which differ within a range.
  std::size_t ranges_;
  object_array<worker_pairs> workers_;
};

/// A match in fewer bytes.
struct packed_match {
  std::uint32_t r;
  std::uint32_t s;
  std::uint32_t overlap;
  double score;

  static packed_match of(const match& pair) noexcept {
    return {static_cast<std::uint32_t>(pair.r), static_cast<std::uint32_t>(pair.s),
            static_cast<std::uint32_t>(pair.overlap), pair.score};
  }
};

}  // namespace setjoin::detail
