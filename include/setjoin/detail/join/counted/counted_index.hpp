// S as the method `counted` reads it: a posting list for each rare element, and bits for the few frequent ones.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/sliced/bit_rows.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/detail/tree/element_lists.hpp"

namespace setjoin::detail {

/// The bits are kept both ways round: as a mask for each set, and as rows for each tile of sets.
class counted_index {
 public:
  const ranked_sets& sets;
  const std::uint32_t first_rare;
  const std::uint32_t first_frequent;
  const std::size_t mask_words;

  /// The `frequent` elements of the highest ranks get bits.
  counted_index(const task_runner& runner, const ranked_input& input, policy_ref policy, std::uint32_t frequent)
      : sets(input.s()),
        first_rare(input.first_shared),
        first_frequent(input.universe - frequent),
        mask_words(divide_up(frequent, lanes_per_word)),
        rows_per_tile_(std::size_t{frequent} + 1) {
    list_rare_elements(runner, policy);
    if (frequent == 0) return;
    masks_.reset(sets.count() * mask_words);
    rows_.reset(divide_up(sets.count(), tile_width) * rows_per_tile_);
    runner.for_each(divide_up(sets.count(), tile_width), [&](std::size_t tile, unsigned /*worker*/) {
      buffer<std::uint16_t> list(frequent);
      fill_rows({rows_.data() + tile * rows_per_tile_, rows_per_tile_}, sets, sets_of(tile), [&](std::uint32_t set) {
        std::uint64_t* const mask = masks_.data() + set * mask_words;
        std::fill_n(mask, mask_words, std::uint64_t{0});
        std::uint16_t* next = list.data();
        for (const std::uint32_t element : at_least(sets[set], first_frequent)) {
          add_to_mask(element, mask);
          *next++ = row_of(element);
        }
        return row_list(list.data(), next);
      });
    });
  }

  /// The sets that hold a rare element, ascending.
  [[nodiscard]] set_view list_of(std::uint32_t element) const noexcept {
    return rare_.sequences()[element - first_rare];
  }

  /// A short probe has too few lists for their loads to overlap, so they are started some probes ahead, in three steps.
  SETJOIN_ALWAYS_INLINE void prefetch_lists(set_view soon, set_view later, set_view last) const noexcept {
    prefetch(last.data());
    prefetch_past(last.data());
    const element_sequences lists = rare_.sequences();
    const auto start_of = [&](std::uint32_t element) {
      return lists.starts + std::min<std::size_t>(element - first_rare, lists.elements);
    };
    for (const std::uint32_t element : later) prefetch(start_of(element));
    for (const std::uint32_t element : soon) {
      prefetch(lists.sets + *start_of(element));
      prefetch_past(lists.sets + *start_of(element));
    }
  }

  [[nodiscard]] set_window sets_of(std::size_t tile) const noexcept { return sets_of_tile(tile, sets); }
  [[nodiscard]] const bit_row* rows_of(std::size_t tile) const noexcept { return rows_.data() + tile * rows_per_tile_; }
  [[nodiscard]] std::uint16_t row_of(std::uint32_t element) const noexcept {
    return static_cast<std::uint16_t>(element - first_frequent + 1);
  }
  [[nodiscard]] const std::uint64_t* masks() const noexcept { return masks_.data(); }

  void add_to_mask(std::uint32_t element, std::uint64_t* mask) const noexcept {
    mask[(element - first_frequent) / lanes_per_word] |= std::uint64_t{1}
                                                         << (element - first_frequent) % lanes_per_word;
  }

 private:
  /// A set that would match nothing, even if it shared every element that it can, is left out.
  void list_rare_elements(const task_runner& runner, policy_ref policy) {
    const token_chunking cut(runner, sets);
    rare_.assign(runner, first_frequent - first_rare, cut.count(),
                 [&, first = first_rare](std::size_t chunk, auto visit) {
                   for (std::uint32_t set = cut.first(chunk), stop = cut.end(chunk); set < stop; ++set) {
                     const set_view shared = at_least(sets[set], first);
                     const std::size_t most = sets.weights.size_of(shared);
                     if (most < sets.size_of(set) && (most == 0 || !policy.accepts(most, most, sets.size_of(set))))
                       continue;
                     for (const std::uint32_t element : between(shared, first, first_frequent))
                       visit(element - first, set);
                   }
                 });
  }

  element_lists rare_;
  std::size_t rows_per_tile_;
  buffer<std::uint64_t> masks_;
  buffer<bit_row> rows_;
};

}  // namespace setjoin::detail
