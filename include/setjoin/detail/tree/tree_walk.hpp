// The paper's Algorithm 1 for one set of R: the candidate-free count, on an FVT and on an LFVT.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/join/length_filter.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/tree/linear_tree.hpp"
#include "setjoin/detail/tree/node_tree.hpp"
#include "setjoin/detail/tree/overlap_map.hpp"

namespace setjoin::detail {

/// One thread's state for walking trees over `sets` sets. It allocates only when a probe is the longest so far.
class tree_walk {
 public:
  explicit tree_walk(std::size_t sets) : overlaps_(sets) {}

  /// Counts the overlap of r, given as distinct elements from `first_element` on, with each set in the window.
  template <class Tree>
  void count(const Tree& tree, set_view r, std::uint32_t first_element, set_window window, weight_table weights = {}) {
    // Lines 7 to 13. A descendant lies before its ancestors, so this order starts from the deeper nodes, as the
    // paper's order by |seq(a)| does, and lets a sorted array stand in for the map N.
    starts_.clear();
    for (const std::uint32_t element : r) {
      if (element >= first_element)
        starts_.push_back(start_of(tree.entry_of(element - first_element), weights[element]));
    }
    radix_sort(starts_.data(), starts_.size(), spare_, tuple_of);
    for (const start& from : starts_) tree.prefetch_walk(from.tuple, from.node);
    starts_.push_back({past_all_tuples, linear_tree::root, 0});

    // Lines 14 to 38.
    overlaps_.start(window);
    for (start* from = starts_.data(); from->tuple != past_all_tuples; ++from) {
      if (from->support > 0) walk(tree, from, window);
    }
  }

  /// Lines 39 to 44. See `overlap_map::drain`.
  template <class Needed, class Visit>
  void drain(Needed needed, Visit visit) {
    overlaps_.drain(needed, visit);
  }

  /// The same for every set that was counted.
  template <class Visit>
  void drain(Visit visit) {
    overlaps_.drain([](std::uint32_t /*set*/) { return 1U; }, visit);
  }

 private:
  static constexpr std::uint32_t past_all_tuples = 0xffff'ffff;

  /// An entry of N: one element's L(a). Its support is 0 once a walk has taken it along.
  struct start {
    std::uint32_t tuple;
    std::uint32_t node;
    std::uint32_t support;
  };

  static constexpr auto tuple_of = [](const start& entry) { return entry.tuple; };

  static start start_of(std::uint32_t node, std::uint32_t weight) noexcept { return {node, node, weight}; }
  static start start_of(linear_tree::entry entry, std::uint32_t weight) noexcept {
    return {entry.tuple, entry.node, weight};
  }

  /// Support merging, lines 25 to 28: takes along the entries of N at `tuple`, and moves `next` past them.
  std::uint32_t take_support(start*& next, std::uint32_t tuple) {
    if (next->tuple < tuple) {
      next += first_near(std::ptrdiff_t{0}, &starts_.back() - next,
                         [&](std::ptrdiff_t i) { return next[i].tuple >= tuple; });
    }
    std::uint32_t support = 0;
    for (; next->tuple == tuple && next != &starts_.back(); ++next) support += std::exchange(next->support, 0U);
    return support;
  }

  /// Sets that are too small are passed over, and the first that is too large ends the walk.
  SETJOIN_NEVER_INLINE void walk(const node_tree& tree, start* next, set_window window) {
    std::uint32_t support = 0;
    for (std::uint32_t node = next->tuple; tree.node_at(node).set < window.end;) {
      support += take_support(next, node);
      node = tree.climb(node, next->tuple, window.first, [](std::uint32_t /*set*/) {});
      node = tree.climb(node, next->tuple, window.end, [&](std::uint32_t set) { overlaps_.add(set, support); });
    }
  }

  /// The same, a stretch of tuples at a time: up to the node's end, or to the next entry of N.
  SETJOIN_NEVER_INLINE void walk(const linear_tree& tree, start* next, set_window window) {
    const std::uint32_t* const sets = tree.tuples().data();
    std::uint32_t support = 0;
    std::uint32_t tuple = next->tuple;
    for (std::uint32_t node = next->node; node != linear_tree::root && sets[tuple] < window.end;) {
      support += take_support(next, tuple);
      const linear_tree::node here = tree.node_at(node);
      const std::uint32_t stop = std::min(here.end, next->tuple);
      overlaps_.add(within(window, {sets + tuple, sets + stop}), support);
      node = stop < here.end ? node : here.parent;
      tuple = stop < here.end ? stop : tree.node_at(here.parent).begin;
    }
  }

  /// The length filter, on a stretch that is not empty.
  static set_view within(set_window window, set_view sets) {
    const auto count_below = [&](std::uint32_t limit) -> std::size_t {
      if (sets.front() >= limit) return 0;
      if (sets.back() < limit) return sets.size();
      return count_leading(sets.size(), [&](std::size_t at) { return sets[at] < limit; });
    };
    return {sets.data() + count_below(window.first), sets.data() + count_below(window.end)};
  }

  buffer<start> starts_;  // N
  buffer<start> spare_;
  overlap_map overlaps_;  // F
};

}  // namespace setjoin::detail
