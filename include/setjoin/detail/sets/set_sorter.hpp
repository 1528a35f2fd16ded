// Turning sets of ids into ascending ranks.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/list_flags.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

struct ranking {
  const std::uint32_t* rank;             ///< For each id.
  std::uint32_t universe = 0xffff'ffff;  ///< Every rank is below this.
  std::uint32_t first_shared = 0;        ///< Lower ranks rise with their ids.
};

/// One worker's sorter. It queues sets until it has sixteen of about one size, stands them side by side, one in each
/// lane, and runs them through one sorting network, which has no branch to mispredict.
class set_sorter {
 public:
  set_sorter(const kernel_table& kernels, ranking ranks) : kernels_(kernels), ranks_(ranks) {}

  /// Has the ranks of `ids`, which is not empty, written to `out` by the next `finish`.
  void add(set_view ids, std::uint32_t* out) {
    if (ids.size() >= long_set) return add_long(ids, out);
    prefetch(&ids.back());
    enqueue(ids, out);
  }

  /// Says whether any set so far repeated a token.
  bool finish() {
    for (queue& waiting : queues_) {
      if (waiting.batch.count > 0) sort_side_by_side(waiting);
    }
    return repeats_;
  }

 private:
  /// Past this the columns outgrow the cache, and a radix sort is faster.
  static constexpr std::size_t longest_for_network = 2048;

  static constexpr std::size_t long_set = 64;
  static constexpr std::size_t ranks_per_token_if_dense = 8;

  struct queue {
    column_batch batch;
    std::array<const std::uint32_t*, column_width> ids;
  };

  /// Sizes that agree in their leading five bits share a queue, so padding adds at most a sixteenth.
  static constexpr std::size_t queue_of(std::size_t size) noexcept {
    const auto dropped = static_cast<std::size_t>(std::bit_width(size >> 5));
    return (size >> dropped) + 16 * dropped;
  }

  /// If `ids` lie at `out`, they are ranks already.
  void enqueue(set_view ids, std::uint32_t* out) {
    queue& waiting = queues_[queue_of(ids.size())];
    waiting.ids[waiting.batch.count] = ids.data();
    waiting.batch.sizes[waiting.batch.count] = static_cast<std::uint32_t>(ids.size());
    waiting.batch.out[waiting.batch.count] = out;
    if (++waiting.batch.count == column_width) sort_side_by_side(waiting);
  }

  SETJOIN_NEVER_INLINE void add_long(set_view ids, std::uint32_t* out) {
    if (ranks_.universe / ranks_per_token_if_dense <= ids.size() && sort_by_flags(ids, out)) return;
    if (ranks_.first_shared < ranks_.universe / 4 && ids.size() <= longest_for_network) return enqueue(ids, out);

    // The elements that no pair shares come first, and are often in order as they are.
    const ranking ranks = ranks_;
    std::size_t unshared = 0;
    std::size_t last = ids.size() - 1;
    for (const std::uint32_t id : ids) {
      const std::uint32_t rank = ranks.rank[id];
      out[unshared] = out[last] = rank;
      const std::size_t is_unshared = rank < ranks.first_shared ? 1 : 0;
      unshared += is_unshared;
      last += is_unshared - 1;
    }
    std::uint32_t out_of_order = 0;
    for (std::size_t i = 1; i < unshared; ++i) out_of_order |= out[i] - out[i - 1] - 1;
    if (out_of_order >> 31 != 0) sort_ranks(out, unshared);
    if (unshared < ids.size()) sort_ranks(out + unshared, ids.size() - unshared);
  }

  void sort_ranks(std::uint32_t* ranks, std::size_t count) {
    if (count <= longest_for_network) return enqueue({ranks, count}, ranks);
    radix_sort(ranks, count, spare_, [](std::uint32_t rank) { return rank; });
    for (std::size_t i = 1; i < count; ++i) repeats_ |= ranks[i - 1] == ranks[i];
  }

  /// For a set that has a good part of all elements. Fails if it repeats one.
  bool sort_by_flags(set_view ids, std::uint32_t* out) {
    flags_.assign(divide_up(ranks_.universe, flags_at_once) * flags_at_once, 0);
    std::uint8_t* const flags = flags_.data();
    const std::uint32_t* const rank = ranks_.rank;
    SETJOIN_UNROLL(4)
    for (const std::uint32_t id : ids) flags[rank[id]] = 1;
    return list_flags(flags_.span(), {out, ids.size()}) == ids.size();
  }

  SETJOIN_NEVER_INLINE void sort_side_by_side(queue& waiting) {
    column_batch& batch = waiting.batch;
    std::fill(batch.sizes.begin() + batch.count, batch.sizes.end(), 0U);
    batch.rows = *std::max_element(batch.sizes.begin(), batch.sizes.end());
    columns_.reset((batch.rows + column_spare_rows) * column_width);
    const std::uint32_t* const rank = ranks_.rank;
    for (std::size_t lane = 0; lane < batch.count; ++lane) {
      std::uint32_t* const column = columns_.data() + lane;
      const std::uint32_t* const ids = waiting.ids[lane];
      const std::size_t size = batch.sizes[lane];
      if (ids == batch.out[lane]) {
        for (std::size_t row = 0; row < size; ++row) column[row * column_width] = ids[row];
        continue;
      }
      SETJOIN_UNROLL(4)
      for (std::size_t row = 0; row < size; ++row) column[row * column_width] = rank[ids[row]];
    }
    repeats_ |= kernels_.sort_columns(columns_.data(), batch);
    batch.count = 0;
  }

  const kernel_table& kernels_;
  ranking ranks_;
  buffer<queue> queues_{queue_of(longest_for_network) + 1, queue{}};
  buffer<std::uint32_t> columns_;
  buffer<std::uint32_t> spare_;
  buffer<std::uint8_t> flags_;
  bool repeats_ = false;
};

}  // namespace setjoin::detail
