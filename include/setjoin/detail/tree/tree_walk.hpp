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

namespace setjoin::detail {

/// One thread's state for walking trees over `sets` sets. It allocates only when a probe is the longest so far.
class tree_walk {
 public:
  explicit tree_walk(std::size_t sets) : touched_(sets + 1) { overlap_.assign(sets, 0); }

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
    for (start* from = starts_.data(); from->tuple != past_all_tuples; ++from) {
      if (from->support > 0) walk(tree, from, window);
    }
  }

  /// Lines 39 to 44: calls `visit(set, overlap)` for each set that was counted, and clears the counts.
  /// If `visit` throws, this object must not be used again.
  template <class Visit>
  void drain(Visit visit) {
    for (std::size_t i = 0; i < touched_count_; ++i) visit(touched_[i], std::exchange(overlap_[touched_[i]], 0U));
    touched_count_ = 0;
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

  /// Line 34. Returns the new length of the list of touched sets.
  std::size_t add(std::uint32_t set, std::uint32_t support, std::size_t touched) {
    const std::uint32_t before = std::exchange(overlap_[set], overlap_[set] + support);
    touched_[touched] = set;
    return touched + (before == 0 ? 1 : 0);
  }

  void walk(const node_tree& tree, start* next, set_window window) {
    std::size_t touched = touched_count_;
    std::uint32_t support = 0;
    for (std::uint32_t node = next->tuple; tree.node_at(node).set < window.end; node = tree.node_at(node).parent) {
      if (next->tuple <= node) support += take_support(next, node);
      if (tree.node_at(node).set >= window.first) touched = add(tree.node_at(node).set, support, touched);
    }
    touched_count_ = touched;
  }

  /// The same, a stretch of tuples at a time: up to the node's end, or to the next entry of N.
  void walk(const linear_tree& tree, start* next, set_window window) {
    const std::uint32_t* const sets = tree.tuples().data();
    std::size_t touched = touched_count_;
    std::uint32_t support = 0;
    std::uint32_t tuple = next->tuple;
    for (std::uint32_t node = next->node; node != linear_tree::root && sets[tuple] < window.end;) {
      support += take_support(next, tuple);
      const linear_tree::node here = tree.node_at(node);
      const std::uint32_t stop = std::min(here.end, next->tuple);
      const std::uint32_t* set =
          sets + first_where(tuple, stop, [&](std::uint32_t at) { return sets[at] >= window.first; });
      for (; set != sets + stop && *set < window.end; ++set) touched = add(*set, support, touched);
      node = stop < here.end ? node : here.parent;
      tuple = stop < here.end ? stop : tree.node_at(here.parent).begin;
    }
    touched_count_ = touched;
  }

  buffer<start> starts_;  // N
  buffer<start> spare_;
  buffer<std::uint32_t> overlap_;  // F
  buffer<std::uint32_t> touched_;  // The keys of F.
  std::size_t touched_count_ = 0;
};

}  // namespace setjoin::detail
