// The elements that many sets have. A pass's small sets are laid side by side in a block, and each large set runs down
// the stretch of it that its size and position allow.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/pruned/pass_filter.hpp"
#include "setjoin/detail/join/pruned/shard_index.hpp"
#include "setjoin/detail/join/pruned/signature_filter.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// Some of the large sets under one element in one pass, to be compared with all of its small sets.
struct block_task {
  static constexpr std::size_t most_probes = 1024;

  const pass_filter* filter;
  const shard_index* index;
  std::size_t element;
  std::uint32_t first = 0;  ///< The first of its tuples on the large side.
  std::uint32_t end = 0;

  [[nodiscard]] const posting_columns& small() const noexcept {
    return filter->pass.small_is_r() ? index->r : index->s();
  }
  [[nodiscard]] const posting_columns& large() const noexcept {
    return filter->pass.small_is_r() ? index->s() : index->r;
  }
  [[nodiscard]] std::uint64_t pairs() const noexcept { return std::uint64_t{end - first} * small().count(element); }

  /// Calls `visit` with tasks of up to `probes` large sets, at most `most_probes`, that together cover the element.
  template <class Visit>
  void for_each_part(std::size_t probes, Visit visit) const {
    const std::uint32_t start = large().starts[element];
    const chunking cut{large().count(element), divide_up(large().count(element), probes)};
    for (std::size_t part = 0; part < cut.count; ++part) {
      visit(block_task{filter, index, element, start + static_cast<std::uint32_t>(cut.first(part)),
                       start + static_cast<std::uint32_t>(cut.end(part))});
    }
  }
};

/// One worker's state.
class block_scanner {
 public:
  block_scanner(std::size_t words, signature_filter& signatures)
      : words_(words), capacity_(block_words / (words + 1) / column_width * column_width), signatures_(signatures) {}

  SETJOIN_NEVER_INLINE void scan(const block_task& task) {
    const class_window reach = collect_probes(task);
    if (reach.empty()) return;
    const posting_columns& small = task.small();
    const auto first_of = [&](std::uint32_t size_class) {
      return first_where(small.starts[task.element], small.starts[task.element + 1],
                         [&](std::uint32_t tuple) { return small.places[tuple].size_class >= size_class; });
    };
    const std::uint32_t end =
        std::min(first_of(reach.end), task.filter->pass.is_self() ? task.end : small.starts.back());
    for (std::uint32_t next = first_of(reach.first); next < end;) {
      const std::size_t count = choose_lanes(task, next, end);
      if (count > 0) scan_block(task, count);
    }
  }

 private:
  static constexpr std::size_t block_words = 6144;  // 24 KiB, to stay in the first-level cache.
  static_assert(block_words / 2 <= signature_filter::most_lanes &&
                block_task::most_probes <= passing_lanes::most_probes);

  struct large_set {
    std::uint32_t tuple;
    std::int32_t slack;
    class_window partners;
  };

  /// The position filter for the large sets. Returns the small classes that any of them can match.
  class_window collect_probes(const block_task& task) {
    const pass_filter& filter = *task.filter;
    const posting_columns::place* const places = task.large().places.data();
    std::size_t count = 0;
    std::uint32_t reach = 0;
    for (std::uint32_t tuple = task.first; tuple < task.end; ++tuple) {
      const auto [size_class, position] = places[tuple];
      const class_window partners = filter.partners_from(size_class, position);
      large_[count] = {tuple, slack_from(filter.slack.large[size_class], position), partners};
      count += partners.empty() ? 0U : 1U;
      reach = std::max(reach, partners.end);
    }
    large_count_ = count;
    return {count > 0 ? large_[0].partners.first : 0, reach};
  }

  /// The position filter for the small sets, against the least probe that each could be paired with. Takes tuples from
  /// `next` on until the block is full, notes where each class begins in it, and returns the number of lanes.
  std::size_t choose_lanes(const block_task& task, std::uint32_t& next, std::uint32_t end) {
    const join_pass& pass = task.filter->pass;
    const posting_columns::place* const places = task.small().places.data();
    const std::uint32_t least_probe = task.large().places[large_[0].tuple].size_class;
    std::size_t count = 0;
    std::uint32_t tuple = next;
    first_class_ = places[tuple].size_class;
    class_starts_.clear();
    while (tuple < end && count < capacity_) {
      const std::uint32_t size_class = places[tuple].size_class;
      while (class_starts_.size() <= size_class - first_class_) {
        class_starts_.push_back(static_cast<std::uint32_t>(count));
      }
      const std::uint32_t prefix =
          pass.partners_of_large(least_probe).holds(size_class)
              ? pass.small().classes[size_class].size + 1 - pass.needed(size_class, least_probe)
              : prefix_as_small(pass, size_class);
      const std::int64_t slack = task.filter->slack.small[size_class];
      const auto stop = static_cast<std::uint32_t>(std::min<std::size_t>(end, tuple + (capacity_ - count)));
      for (; tuple < stop && places[tuple].size_class == size_class; ++tuple) {
        lane_tuples_[count] = tuple;
        lane_slack_[count] = slack_from(slack, places[tuple].position);
        count += places[tuple].position < prefix ? 1U : 0U;
      }
    }
    class_starts_.push_back(static_cast<std::uint32_t>(count));
    next = tuple;
    return count;
  }

  [[nodiscard]] std::uint32_t first_lane_of(std::uint32_t size_class) const noexcept {
    return class_starts_[std::min<std::size_t>(size_class - std::min(size_class, first_class_),
                                               class_starts_.size() - 1)];
  }

  void scan_block(const block_task& task, std::size_t lanes) {
    const posting_columns& small = task.small();
    for (std::size_t word = 0; word < words_; ++word) {
      const std::uint32_t* const from = small.bits.data() + word * small.stride;
      std::uint32_t* const to = bits_.data() + word * capacity_;
      for (std::size_t lane = 0; lane < lanes; ++lane) to[lane] = from[lane_tuples_[lane]];
    }

    const bool self = task.filter->pass.is_self();
    std::size_t count = 0;
    auto earlier =
        static_cast<std::uint32_t>(self ? 0 : lanes);  // The lanes that come before the probe in a self-join.
    for (std::size_t i = 0; i < large_count_; ++i) {
      const large_set& large = large_[i];
      while (earlier < lanes && lane_tuples_[earlier] < large.tuple) ++earlier;
      const std::uint32_t first = first_lane_of(large.partners.first);
      const std::uint32_t end = std::min(first_lane_of(large.partners.end), earlier);
      probes_[count] = {large.tuple, large.slack, first - first % std::uint32_t{column_width},
                        end};  // Aligned loads are faster.
      count += first < end ? 1U : 0U;
    }

    const signature_scan scan{
        words_, {bits_.data(), capacity_}, lane_slack_.data(), task.large().signatures(), {probes_.data(), count}};
    signatures_.for_each_near(scan, [&](std::size_t probe, std::uint32_t lane) {
      signatures_.verify(task.filter->pass, *task.index, task.element, {small, lane_tuples_[lane]},
                         {task.large(), probes_[probe].index});
    });
  }

  std::size_t words_;
  std::size_t capacity_;  // In lanes.
  signature_filter& signatures_;

  buffer<large_set> large_{block_task::most_probes};
  std::size_t large_count_ = 0;
  buffer<signature_probe> probes_{block_task::most_probes};

  buffer<std::uint32_t> bits_{capacity_ * words_};
  buffer<std::int32_t> lane_slack_{capacity_};
  buffer<std::uint32_t> lane_tuples_{capacity_};
  std::uint32_t first_class_ = 0;
  buffer<std::uint32_t> class_starts_;  // From `first_class_` on; then the number of lanes.
};

}  // namespace setjoin::detail
