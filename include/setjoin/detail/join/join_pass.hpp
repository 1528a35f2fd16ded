// A join as passes in which one side has the smaller set of every pair.
//
// The smaller set of a pair can afford to miss fewer of its tokens. Both fast methods gain from knowing which it is, so
// they run R's smaller sets against S's larger ones, and then the reverse.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// A range of size classes.
struct class_window {
  std::uint32_t first = 0;
  std::uint32_t end = 0;

  [[nodiscard]] bool empty() const noexcept { return first >= end; }
  [[nodiscard]] bool holds(std::uint32_t index) const noexcept { return first <= index && index < end; }
};

/// The length filter and the needed overlap for all sizes that occur. Sizes are few: n of them take n²/2 tokens.
class join_pass {
 public:
  /// `policy` takes R's size first.
  join_pass(const task_runner& runner, const ranked_input& input, policy_ref policy, bool small_is_r)
      : small_(small_is_r ? &input.r : &input.s()),
        large_(small_is_r ? &input.s() : &input.r),
        policy_(small_is_r ? policy : policy.swapped()),
        small_is_r_(small_is_r),
        self_(input.self) {
    find_windows();
    runner.for_each_stretch(rows_.size(), classes_per_task(), [&](std::size_t first, std::size_t end) {
      for (std::size_t large_class = first; large_class < end; ++large_class) fill_row(large_class);
    });
  }

  [[nodiscard]] const ranked_sets& small() const noexcept { return *small_; }
  [[nodiscard]] const ranked_sets& large() const noexcept { return *large_; }
  [[nodiscard]] bool small_is_r() const noexcept { return small_is_r_; }

  /// In a self-join the two sides are one, and a pair belongs to the pass only if the small set has the lower number.
  [[nodiscard]] bool is_self() const noexcept { return self_; }

  /// Takes the small set's size first.
  [[nodiscard]] policy_ref policy() const noexcept { return policy_; }

  /// The small classes that can match a large class. Neither end falls as the class rises.
  [[nodiscard]] class_window partners_of_large(std::size_t large_class) const noexcept {
    return rows_[large_class].partners;
  }

  /// The large classes that can match a small class.
  [[nodiscard]] class_window partners_of_small(std::size_t small_class) const noexcept { return columns_[small_class]; }

  /// Only for classes that are partners.
  [[nodiscard]] std::uint32_t needed(std::size_t small_class, std::size_t large_class) const noexcept {
    const row& of = rows_[large_class];
    return needed_[of.offset + (small_class - of.partners.first)];
  }

  /// How many large classes have partners enough to be worth a task.
  [[nodiscard]] std::size_t classes_per_task() const noexcept {
    return divide_up(rows_.size() * steps_per_task / 4 + 1, needed_.size() + 1);
  }

 private:
  struct row {
    class_window partners;
    std::size_t offset;
  };

  void find_windows() {
    const auto& small_classes = small_->classes;
    columns_.assign(small_classes.size(), {});
    std::size_t cells = 0;
    std::uint32_t first = 0;
    for (const size_class& large : large_->classes) {
      // Between two collections, pairs of equal size belong to the first pass.
      const std::size_t too_large = std::size_t{large.size} + (small_is_r_ || self_ ? 1 : 0);
      const auto end = static_cast<std::uint32_t>(small_->first_class_from(too_large));
      while (first < end && !sizes_can_match(policy_, small_classes[first].size, large.size)) ++first;
      const auto index = static_cast<std::uint32_t>(rows_.size());
      rows_.push_back({{first, end}, cells});
      cells += end - first;
      for (std::uint32_t c = first; c < end; ++c) {
        columns_[c] = {columns_[c].empty() ? index : columns_[c].first, index + 1};
      }
    }
    needed_.reset(cells);
  }

  void fill_row(std::size_t large_class) {
    const row& of = rows_[large_class];
    std::uint32_t overlap = 1;
    for (std::uint32_t c = of.partners.first; c < of.partners.end; ++c) {
      const std::uint32_t size = small_->classes[c].size;
      // The limit holds by itself for a policy that keeps its promise. It keeps any other from corrupting memory.
      overlap = std::min(needed_overlap(policy_, size, large_->classes[large_class].size, overlap), size);
      needed_[of.offset + (c - of.partners.first)] = overlap;
    }
  }

  const ranked_sets* small_;
  const ranked_sets* large_;
  policy_ref policy_;
  bool small_is_r_;
  bool self_;
  buffer<row> rows_;
  buffer<class_window> columns_;
  buffer<std::uint32_t> needed_;
};

using join_passes = object_array<join_pass>;

/// A self-join with a symmetric policy needs one pass, and any other join two.
inline void plan_passes(const task_runner& runner, const ranked_input& input, policy_ref policy, join_passes& passes) {
  passes.emplace_back(runner, input, policy, true);
  if (!input.self || !policy.symmetric()) passes.emplace_back(runner, input, policy, false);
}

}  // namespace setjoin::detail
