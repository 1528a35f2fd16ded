// A collection in the form that every method reads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "setjoin/detail/sets/rarity_profile.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/sets/weight_table.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/search.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// The sets numbered from `first` to `end`.
struct set_window {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
};

/// The sets of one size: those numbered from `first` to `end`.
struct size_class {
  std::uint32_t size = 0;
  std::uint32_t first = 0;
  std::uint32_t end = 0;
  std::size_t offset = 0;  ///< The sum of the sizes of all smaller sets.

  [[nodiscard]] std::size_t count() const noexcept { return end - first; }
  [[nodiscard]] std::size_t offset_of(std::size_t set) const noexcept { return offset + (set - first) * size; }
};

/// The sets that are not empty, numbered by rising size, so that a length filter is a range of numbers. Among sets of
/// one size the earlier has the higher number, which puts it nearer a tree's root.
struct sets_by_size {
  buffer<size_class> classes;
  buffer<std::uint32_t> position;  ///< For each set, its place in the caller's collection.
  buffer<std::uint32_t> class_of;  ///< For each set, its index in `classes`.
  /// With weights, where each set's tokens begin, and where the last one's end. Without, its class tells.
  buffer<std::size_t> starts;

  [[nodiscard]] std::uint32_t count() const noexcept { return classes.empty() ? 0 : classes.back().end; }
  [[nodiscard]] std::uint32_t size_of(std::uint32_t set) const noexcept { return classes[class_of[set]].size; }
  [[nodiscard]] std::size_t token_count() const noexcept { return starts.empty() ? total_size() : starts.back(); }
  [[nodiscard]] std::size_t total_size() const noexcept {
    return classes.empty() ? 0 : classes.back().offset_of(count());
  }

  [[nodiscard]] double mean_weight() const noexcept {
    return static_cast<double>(total_size() + 1) / static_cast<double>(token_count() + 1);
  }

  /// `set` may be one past the last.
  [[nodiscard]] std::size_t tokens_before(std::uint32_t set) const noexcept {
    if (!starts.empty()) return starts[set];
    return set < count() ? classes[class_of[set]].offset_of(set) : token_count();
  }

  /// The index of the first class whose size is at least `size`.
  [[nodiscard]] std::size_t first_class_from(std::size_t size) const noexcept {
    return first_where(std::size_t{0}, classes.size(), [&](std::size_t c) { return classes[c].size >= size; });
  }

  /// The first set of a class. One past the last class, the number of sets.
  [[nodiscard]] std::uint32_t first_set_of(std::size_t index) const noexcept {
    return index < classes.size() ? classes[index].first : count();
  }

  [[nodiscard]] std::uint32_t largest_size() const noexcept { return classes.empty() ? 0 : classes.back().size; }

  /// The sets whose sizes are from `least` to `most`.
  [[nodiscard]] set_window of_sizes(std::size_t least, std::size_t most) const noexcept {
    return {first_set_of(first_class_from(least)), first_set_of(first_class_from(most + 1))};
  }

  /// The first set whose tokens begin at `offset` or later.
  [[nodiscard]] SETJOIN_NEVER_INLINE std::uint32_t set_at_offset(std::size_t offset) const noexcept {
    return first_where(0U, count(), [&](std::uint32_t set) { return tokens_before(set) >= offset; });
  }

  /// Calls `visit(class_index, first, end)` for the part of each class that lies among the sets from `first` to `end`.
  template <class Visit>
  void for_each_class(std::uint32_t first, std::uint32_t end, Visit visit) const {
    while (first < end) {
      const std::uint32_t index = class_of[first];
      const std::uint32_t stop = std::min(end, classes[index].end);
      visit(index, first, stop);
      first = stop;
    }
  }
};

struct bit_row;

/// Sets that have bits in place of tokens. Only `sliced` reads them, with a row for each element.
class sets_as_bits {
 public:
  sets_as_bits() = default;
  sets_as_bits(const sets_as_bits&) = delete;
  sets_as_bits& operator=(const sets_as_bits&) = delete;
  virtual ~sets_as_bits() = default;

  /// Writes each set's ascending ranks, one set after the other, with `first_row` added to each.
  virtual void list_rows(set_window sets, std::uint16_t first_row, std::uint16_t* out) const = 0;
  /// The rows of a tile of these sets, one for each rank.
  virtual void fill_rows(set_window sets, bit_row* by_rank) const = 0;
};

/// Those sets, each as the ascending ranks of its elements, without repeats.
struct ranked_sets : sets_by_size {
  /// Kernels load whole vectors, so this many words past the last token can be read.
  static constexpr std::size_t padding = 16;

  buffer<std::uint32_t> tokens;
  weight_table weights;                                ///< None of a set's is 0.
  std::unique_ptr<const sets_as_bits> bits = nullptr;  ///< In place of the tokens.

  [[nodiscard]] set_view in_class(const size_class& of, std::uint32_t set) const noexcept {
    if (weights) return {tokens.data() + starts[set], tokens.data() + starts[set + 1]};
    return {tokens.data() + of.offset_of(set), of.size};
  }
  [[nodiscard]] set_view operator[](std::uint32_t set) const noexcept { return in_class(classes[class_of[set]], set); }
};

/// A collection cut into stretches of sets with about as many tokens each.
class token_chunking {
 public:
  token_chunking(const task_runner& runner, const sets_by_size& sets)
      : sets_(sets), cut_(runner.chunks(sets.token_count(), least_tokens)) {}

  [[nodiscard]] std::size_t count() const noexcept { return cut_.count; }
  [[nodiscard]] std::uint32_t first(std::size_t chunk) const noexcept { return sets_.set_at_offset(cut_.first(chunk)); }
  [[nodiscard]] std::uint32_t end(std::size_t chunk) const noexcept { return first(chunk + 1); }

 private:
  static constexpr std::size_t least_tokens = 16384;

  const sets_by_size& sets_;
  chunking cut_;
};

/// Both sides of a join.
struct ranked_input {
  ranked_sets r;
  ranked_sets s_unless_self;
  bool self = false;
  std::size_t r_positions = 0;     ///< Sets in the caller's R, empty ones included.
  std::uint32_t universe = 0;      ///< Every rank is below this.
  std::uint32_t first_shared = 0;  ///< No pair shares an element of a lower rank.
  buffer<std::uint8_t> weights;    ///< What both sides' tables point to.
  rarity_profile rarity;
  std::size_t ranked_r_tokens = 0;

  /// About the sum of the overlaps of all ordered pairs, in elements of lower ranks. R may have lost sets since it was
  /// ranked.
  [[nodiscard]] double overlap_below(std::uint32_t rank) const noexcept {
    return rarity.overlap_below(rank) * static_cast<double>(r.token_count()) /
           static_cast<double>(std::max<std::size_t>(ranked_r_tokens, 1));
  }
  [[nodiscard]] const ranked_sets& s() const noexcept { return self ? r : s_unless_self; }
};

}  // namespace setjoin::detail
