// From the workers that find a join's pairs to the caller: as one sorted array, or through a sink.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/parallel/caller_gate.hpp"
#include "setjoin/detail/support/bucket_layout.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// Pairs that several workers add to at once, in fewer bytes than a `match`.
class pair_collector {
 public:
  explicit pair_collector(const task_runner& runner)
      : runner_(runner), of_worker_(object_array<worker_pairs>::of(runner.size())) {}

  void add(std::span<const match> pairs, unsigned worker) {
    for (const match& pair : pairs) {
      of_worker_[worker].pairs.push_back({static_cast<std::uint32_t>(pair.r), static_cast<std::uint32_t>(pair.s),
                                          static_cast<std::uint32_t>(pair.overlap), pair.score});
    }
  }

  /// By (r, s): the pairs are dealt into buckets of neighbouring r, and each bucket is sorted in the cache.
  void sort_into(match* out, std::size_t r_positions, std::size_t total) {
    const auto shift = static_cast<unsigned>(std::bit_width(r_positions / (total / pairs_per_bucket + 1)));
    const std::size_t buckets = (r_positions >> shift) + 1;
    bucket_layout layout(runner_, of_worker_.size(), buckets, [&](std::size_t worker, std::size_t* counts) {
      for (const packed& pair : of_worker_[worker].pairs) ++counts[std::size_t{pair.r} >> shift];
    });
    layout.fill([&](std::size_t worker, std::size_t* next) {
      const buffer<packed> pairs = std::move(of_worker_[worker].pairs);
      for (const packed& pair : pairs) {
        out[next[std::size_t{pair.r} >> shift]++] = {pair.r, pair.s, pair.overlap, pair.score};
      }
    });
    runner_.for_each_stretch(buckets, 1, [&](std::size_t first, std::size_t end) {
      buffer<match> spare;
      for (std::size_t bucket = first; bucket < end; ++bucket) {
        radix_sort(out + layout.start(bucket), layout.start(bucket + 1) - layout.start(bucket), spare,
                   [](const match& pair) { return std::uint64_t{pair.r} << 32 | pair.s; });
      }
    });
  }

 private:
  static constexpr std::size_t pairs_per_bucket = 1024;

  struct packed {
    std::uint32_t r;
    std::uint32_t s;
    std::uint32_t overlap;
    double score;
  };

  struct alignas(cache_line) worker_pairs {
    buffer<packed> pairs;
  };

  task_runner runner_;
  object_array<worker_pairs> of_worker_;
};

/// `find(consumer)` runs the join and returns its number of pairs; with a null consumer it only counts them. The result
/// is the number that the caller got, which is lower if its sink stopped the join.
inline std::uint64_t deliver_pairs(const task_runner& runner, caller_gate& gate, std::size_t r_positions,
                                   pair_output output, function_ref<std::uint64_t(const pair_consumer*)> find) {
  const auto find_into = [&](pair_consumer consumer) { return find(&consumer); };
  if (output.sorted != nullptr) {
    pair_collector collector(runner);
    const auto total = static_cast<std::size_t>(
        find_into([&](std::span<const match> pairs, unsigned worker) { collector.add(pairs, worker); }));
    collector.sort_into((*output.sorted)(total), r_positions, total);
    return total;
  }
  if (output.sink == nullptr) return find(nullptr);
  std::uint64_t delivered = 0;
  find_into([&](std::span<const match> pairs, unsigned /*worker*/) {
    gate.enter([&] { return (*output.sink)(pairs, delivered); });
  });
  return delivered;
}

}  // namespace setjoin::detail
