// The filter-and-verification tree (FVT, the paper's section III-A), in two flat arrays.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>

#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/tree/linear_tree.hpp"

namespace setjoin::detail {

/// One node for each tuple. A parent lies later in the array than its children, and the root comes last.
class node_tree {
 public:
  struct node {
    std::uint32_t set;
    std::uint32_t parent;
  };

  node_tree() = default;

  /// An LFVT is an FVT with its unbranched paths merged, so this undoes the merging.
  explicit node_tree(const linear_tree& merged)
      : nodes_(merged.tuples().size() - merged.first_tuple() + 1), table_(merged.element_count()) {
    const std::uint32_t shift = merged.first_tuple();
    nodes_[root()] = {no_set, root()};
    for (std::size_t index = 1; index < merged.node_count(); ++index) {
      const linear_tree::node& run = merged.node_at(index);
      for (std::uint32_t tuple = run.begin; tuple < run.end; ++tuple) {
        nodes_[tuple - shift] = {merged.tuples()[tuple], tuple + 1 - shift};
      }
      nodes_[run.end - 1 - shift].parent = merged.node_at(run.parent).begin - shift;
    }
    for (std::size_t element = 0; element < table_.size(); ++element) {
      table_[element] = merged.entry_of(element).tuple - shift;
    }
  }

  [[nodiscard]] std::uint32_t root() const noexcept { return static_cast<std::uint32_t>(nodes_.size() - 1); }
  [[nodiscard]] std::size_t node_count() const noexcept { return nodes_.size(); }
  [[nodiscard]] std::size_t size_in_bytes() const noexcept { return nodes_.size_in_bytes() + table_.size_in_bytes(); }

  // These three number the nodes as the public `nodes()` does, from the array's end.
  [[nodiscard]] std::size_t parent_of(std::size_t index) const noexcept {
    return root() - nodes_[root() - index].parent;
  }
  [[nodiscard]] std::size_t index_of_end(std::size_t element) const noexcept { return root() - table_[element]; }
  [[nodiscard]] set_view sets_of(std::size_t index) const noexcept {
    return {&nodes_[root() - index].set, index == 0 ? 0U : 1U};
  }

  /// Walks from L(element) to the root, and calls `visit(sets)` with the one set of each node on the way.
  template <class Visit>
  void for_each_run(std::size_t element, Visit visit) const {
    for (std::uint32_t at = table_[element]; at != root(); at = nodes_[at].parent) visit(set_view(&nodes_[at].set, 1));
  }

  /// L(element). With no sets, the root.
  [[nodiscard]] std::uint32_t entry_of(std::size_t element) const noexcept { return table_[element]; }
  [[nodiscard]] const node& node_at(std::size_t index) const noexcept { return nodes_[index]; }

  /// Calls `visit(set)` for `from` and its ancestors, up to the first that is `end_node` or later, or whose set is
  /// `end_set` or higher. It returns that one.
  template <class Visit>
  [[nodiscard]] std::uint32_t climb(std::uint32_t from, std::uint32_t end_node, std::uint32_t end_set,
                                    Visit visit) const {
    const node* const all = nodes_.data();
    std::size_t at = from;
    while (at < end_node && all[at].set < end_set) {
      visit(all[at].set);
      // A parent is most often the next node. With a branch for the other case, the processor goes on without waiting
      // for the pointer. Unless that is volatile, the compiler takes the branch away.
      const volatile std::uint32_t& parent = all[at].parent;
      if (parent != static_cast<std::uint32_t>(++at)) [[unlikely]]
        at = parent;
    }
    return static_cast<std::uint32_t>(at);
  }

  SETJOIN_ALWAYS_INLINE void prefetch_walk(std::uint32_t tuple, std::uint32_t /*in_node*/) const noexcept {
    prefetch(nodes_.data() + tuple);
  }

 private:
  /// Above every real set, so that the length filter ends a walk at the root too.
  static constexpr std::uint32_t no_set = 0xffff'ffff;

  buffer<node> nodes_;
  buffer<std::uint32_t> table_;
};

}  // namespace setjoin::detail
