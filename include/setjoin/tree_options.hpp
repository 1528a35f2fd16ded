// What `fvt` and `lfvt` take and give beside sets and matches.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <vector>

namespace setjoin {

struct tree_options {
  /// For building it, as in `options`.
  unsigned threads = 0;
  /// Without its accelerators an `lfvt` holds only what the paper's does, and answers by its walk. An `fvt` has none.
  bool accelerate = true;
};

struct tree_node {
  /// An index into `nodes()`. The root is node 0, and its own parent.
  std::size_t parent = 0;
  /// The positions of its sets, the one nearest the root first. The root has none, and an FVT's other nodes one each.
  std::vector<std::size_t> sets;

  friend bool operator==(const tree_node&, const tree_node&) = default;
};

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
