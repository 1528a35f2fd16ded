// Step 1 of the paper's construction: the collection reorganised as seq(a), the sets that hold each element a.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/support/bucket_layout.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/check_limit.hpp"

namespace setjoin::detail {

/// A view of seq(a) for each element. Each is ascending: as sets are numbered by size, the order of a walk toward the
/// root.
struct element_sequences {
  const std::uint32_t* starts;  ///< One more than there are elements.
  const std::uint32_t* sets;
  std::size_t elements;

  [[nodiscard]] std::size_t size() const noexcept { return elements; }
  set_view operator[](std::size_t element) const noexcept {
    return {sets + starts[element], starts[element + 1] - starts[element]};
  }
};

/// The one way in which posting lists are built: a counting sort of the tuples by element.
///
/// With many elements, a count for each would miss the caches at every tuple. So the tuples are first dealt into shards
/// of neighbouring elements, and each shard is then sorted within a core's cache.
class element_lists {
 public:
  /// After `assign`, so many words past the last list can be copied, though they have no values.
  static constexpr std::size_t padding = 16;

  buffer<std::uint32_t> starts;
  buffer<std::uint32_t> sets;

  /// `for_each_tuple(chunk, visit)` is called twice for each of the chunks, on any threads. It must call
  /// `visit(element, set)` for each of that chunk's tuples, with the sets rising through the chunks.
  template <class Tuples>
  void assign(const task_runner& runner, std::size_t elements, std::size_t chunks, Tuples for_each_tuple) {
    const unsigned shift = std::min(static_cast<unsigned>(std::bit_width(elements / most_shards)), slot_bits);
    const std::size_t shards = divide_up(elements, std::size_t{1} << shift);
    bucket_layout layout(runner, chunks, shards, [&](std::size_t chunk, std::size_t* counts) {
      for_each_tuple(chunk, [=](std::uint32_t element, std::uint32_t /*set*/) { ++counts[element >> shift]; });
    });
    check_limit(layout.total(), max_tuples, "tokens in one tree");
    sets.reset(layout.total() + padding);
    sets.truncate(sets.data() + layout.total());
    runner.fault_in(sets.data(), sets.size());
    buffer<std::uint16_t> slots(layout.total());
    layout.fill([&](std::size_t chunk, std::size_t* next) {
      for_each_tuple(chunk,
                     [=, to_sets = sets.data(), to_slots = slots.data()](std::uint32_t element, std::uint32_t set) {
                       const std::size_t place = next[element >> shift]++;
                       to_sets[place] = set;
                       to_slots[place] = static_cast<std::uint16_t>(element & ((1U << shift) - 1));
                     });
    });
    sort_shards(runner, elements, shift, layout, slots.data());
  }

  [[nodiscard]] element_sequences sequences() const noexcept { return {starts.data(), sets.data(), starts.size() - 1}; }

 private:
  static constexpr std::size_t most_shards = 256;  // Unless a shard would have too many slots.
  static constexpr unsigned slot_bits = 16;

  /// A tuple's slot is its element's place in its shard.
  SETJOIN_NEVER_INLINE void sort_shards(const task_runner& runner, std::size_t elements, unsigned shift,
                                        const bucket_layout& layout, const std::uint16_t* all_slots) {
    const std::size_t shards = divide_up(elements, std::size_t{1} << shift);
    per_worker<buffer<std::uint32_t>> spares(runner);
    starts.reset(elements + 1);
    starts[0] = 0;
    (sets.size() < steps_per_task ? task_runner() : runner).for_each(shards, [&](std::size_t task, unsigned worker) {
      const std::size_t shard = shards - 1 - task;  // The last have the frequent elements, and take longest.
      const std::size_t width = std::min((shard + 1) << shift, elements) - (shard << shift);
      const std::span slots(all_slots + layout.start(shard), all_slots + layout.start(shard + 1));
      // Each list's cursor is kept where the next list's start belongs, and ends up as that.
      std::uint32_t* const next = starts.data() + (shard << shift) + 1;
      std::fill_n(next, width, 0U);
      for (const std::uint16_t slot : slots) ++next[slot];
      auto place = static_cast<std::uint32_t>(layout.start(shard));
      for (std::size_t slot = 0; slot < width; ++slot) place += std::exchange(next[slot], place);
      buffer<std::uint32_t>& spare = spares.get(worker);
      spare.reset(slots.size());
      std::uint32_t* const out = sets.data();
      std::copy_n(out + layout.start(shard), slots.size(), spare.data());
      for (std::size_t i = 0; i < slots.size(); ++i) out[next[slots[i]]++] = spare[i];
    });
  }
};

}  // namespace setjoin::detail
