// The linear filter-and-verification tree (LFVT, the paper's section III-B), in three flat arrays.
#pragma once

#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// A tuple (s, |s|) is stored as the set's number alone, as numbers rise with size. Tuples nearer the root lie later
/// in their array, so a walk from L(a) to the root only ever moves forward.
class linear_tree {
 public:
  static constexpr std::uint32_t root = 0;

  /// Its sequence T is the tuples from `begin` to `end`, the one nearest the root last. The root's is empty.
  struct node {
    std::uint32_t begin;
    std::uint32_t end;
    std::uint32_t parent;
  };

  /// A row of the element table: L(a), as a tuple and the node that holds it. With no sets, the root.
  struct entry {
    std::uint32_t tuple;
    std::uint32_t node;
  };

  [[nodiscard]] std::size_t node_count() const noexcept { return node_count_; }
  [[nodiscard]] std::size_t element_count() const noexcept { return table_.size(); }
  [[nodiscard]] std::size_t size_in_bytes() const noexcept {
    return tuples_.size_in_bytes() + nodes_.size_in_bytes() + table_.size_in_bytes();
  }

  // These three number the nodes as the public `nodes()` does, provided that parallel_tree_builder made the tree.
  [[nodiscard]] std::size_t parent_of(std::size_t index) const noexcept { return nodes_[index].parent; }
  [[nodiscard]] std::size_t index_of_end(std::size_t element) const noexcept { return table_[element].node; }
  [[nodiscard]] set_view sets_of(std::size_t index) const noexcept {
    return {tuples_.data() + nodes_[index].begin, tuples_.data() + nodes_[index].end};
  }

  [[nodiscard]] entry entry_of(std::size_t element) const noexcept { return table_[element]; }
  [[nodiscard]] const node& node_at(std::size_t index) const noexcept { return nodes_[index]; }

  /// Indexed by a node's `begin` and `end`. Those before `first_tuple()` are not in use.
  [[nodiscard]] const buffer<std::uint32_t>& tuples() const noexcept { return tuples_; }
  [[nodiscard]] std::uint32_t first_tuple() const noexcept { return first_tuple_; }

  SETJOIN_ALWAYS_INLINE void prefetch_walk(std::uint32_t tuple, std::uint32_t in_node) const noexcept {
    prefetch(tuples_.data() + tuple);
    prefetch(nodes_.data() + in_node);
  }

  /// Walks from L(element) to the root, and calls `visit(sets)` with the part of each node that is on the way.
  template <class Visit>
  void for_each_run(std::size_t element, Visit visit) const {
    entry at = table_[element];
    while (at.node != root) {
      const node& here = nodes_[at.node];
      visit(set_view(tuples_.data() + at.tuple, tuples_.data() + here.end));
      at = {nodes_[here.parent].begin, here.parent};
    }
  }

  /// The set that the walk from L(element) meets after `steps` others.
  [[nodiscard]] std::uint32_t set_at(std::size_t element, std::uint32_t steps) const noexcept {
    entry at = table_[element];
    while (steps >= nodes_[at.node].end - at.tuple) {
      steps -= nodes_[at.node].end - at.tuple;
      at = {nodes_[nodes_[at.node].parent].begin, nodes_[at.node].parent};
    }
    return tuples_[at.tuple + steps];
  }

 private:
  friend class linear_tree_builder;
  friend class parallel_tree_builder;

  buffer<std::uint32_t> tuples_;
  buffer<node> nodes_;
  buffer<entry> table_;
  std::uint32_t first_tuple_ = 0;
  std::uint32_t node_count_ = 0;
};

}  // namespace setjoin::detail
