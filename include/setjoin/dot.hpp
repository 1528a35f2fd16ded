// A tree as text for Graphviz.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <string>

#include "setjoin/fvt.hpp"
#include "setjoin/lfvt.hpp"

namespace setjoin {

/// A digraph of an `fvt` or `lfvt`, with an edge from each node to each of its children. Node i of `nodes()` is named
/// ni, and its label has the positions of its sets. `dot -Tsvg` draws it.
template <class Tree>
  requires requires(const Tree& tree) { tree.nodes(); }
[[nodiscard]] std::string to_dot(const Tree& tree) {
  std::string text = "digraph tree {\n  node [shape=box, style=rounded];\n";
  for (std::size_t index = 0; const tree_node& node : tree.nodes()) {
    const std::string name = 'n' + std::to_string(index);
    std::string label = index == 0 ? "root" : "";
    for (const std::size_t set : node.sets) label.append(label.empty() ? "" : " ").append(std::to_string(set));
    text.append("  ").append(name).append(" [label=\"").append(label).append("\"];\n");
    if (index++ > 0) text.append("  n").append(std::to_string(node.parent)).append(" -> ").append(name).append(";\n");
  }
  return text.append("}\n");
}

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
