// The paper's seq(a) for a range of elements, as plain lists that all threads build.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/bucket_layout.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// The postings are dealt into shards of neighbouring elements, and each shard is then sorted within a core's cache.
class posting_lists {
 public:
  /// For the ranks from `first` to `end`. Sets that match nothing even if they share all from `first` on are left out.
  posting_lists(const task_runner& runner, const ranked_sets& sets, policy_ref policy, std::uint32_t first,
                std::uint32_t end)
      : first_(first), starts_(std::size_t{end - first} + 1) {
    const auto shift = std::min(static_cast<unsigned>(std::bit_width((end - first) / most_shards)), slot_bits);
    const std::size_t shards = divide_up(end - first, std::size_t{1} << shift);
    const token_chunking cut(runner, sets);
    const auto for_each_posting = [&](std::size_t chunk, auto visit) {
      for (std::uint32_t set = cut.first(chunk), stop = cut.end(chunk); set < stop; ++set) {
        const set_view shared = at_least(sets[set], first);
        const std::size_t most = sets.weights.size_of(shared);
        if (most < sets.size_of(set) && (most == 0 || !policy.accepts(most, most, sets.size_of(set)))) continue;
        for (const std::uint32_t element : between(shared, first, end)) visit(element - first, set);
      }
    };
    bucket_layout layout(runner, cut.count(), shards, [&](std::size_t chunk, std::size_t* counts) {
      for_each_posting(chunk, [=](std::uint32_t element, std::uint32_t /*set*/) { ++counts[element >> shift]; });
    });
    check_limit(layout.total(), max_tuples, "tokens in one tree");
    sets_.reset(layout.total());
    runner.fault_in(sets_.data(), sets_.size());
    buffer<std::uint16_t> slots(layout.total());
    layout.fill([&](std::size_t chunk, std::size_t* next) {
      for_each_posting(chunk,
                       [=, to_sets = sets_.data(), to_slots = slots.data()](std::uint32_t element, std::uint32_t set) {
                         const std::size_t place = next[element >> shift]++;
                         to_sets[place] = set;
                         to_slots[place] = static_cast<std::uint16_t>(element & ((1U << shift) - 1));
                       });
    });

    per_worker<buffer<std::uint32_t>> spares(runner);
    starts_[0] = 0;
    runner.for_each(shards, [&](std::size_t task, unsigned worker) {
      const std::size_t shard = shards - 1 - task;  // The longest first.
      sort_shard(shard << shift, std::min((shard + 1) << shift, starts_.size() - 1), layout.start(shard),
                 {slots.data() + layout.start(shard), slots.data() + layout.start(shard + 1)}, spares.get(worker));
    });
  }

  /// The sets that hold an element, ascending.
  [[nodiscard]] set_view operator[](std::uint32_t element) const noexcept {
    return {sets_.data() + starts_[element - first_], sets_.data() + starts_[element - first_ + 1]};
  }

 private:
  static constexpr std::size_t most_shards = 256;  // Unless a shard would have too many slots.
  static constexpr unsigned slot_bits = 16;

  /// A counting sort. Each list's cursor is kept where the next list's start belongs, and ends up as that.
  void sort_shard(std::size_t first, std::size_t end, std::size_t start, std::span<const std::uint16_t> slots,
                  buffer<std::uint32_t>& spare) {
    std::uint32_t* const next = starts_.data() + first + 1;
    std::fill_n(next, end - first, 0U);
    for (const std::uint16_t slot : slots) ++next[slot];
    auto place = static_cast<std::uint32_t>(start);
    for (std::size_t slot = 0; slot < end - first; ++slot) place += std::exchange(next[slot], place);
    spare.reset(slots.size());
    std::uint32_t* const sets = sets_.data();
    std::copy_n(sets + start, slots.size(), spare.data());
    for (std::size_t i = 0; i < slots.size(); ++i) sets[next[slots[i]]++] = spare[i];
  }

  std::uint32_t first_;
  buffer<std::uint32_t> starts_;
  buffer<std::uint32_t> sets_;
};

}  // namespace setjoin::detail
