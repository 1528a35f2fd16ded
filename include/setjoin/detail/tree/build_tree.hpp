// An LFVT over a whole collection.
#pragma once

#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/tree/element_lists.hpp"
#include "setjoin/detail/tree/linear_tree.hpp"
#include "setjoin/detail/tree/linear_tree_builder.hpp"

namespace setjoin::detail {

/// It holds the ranks from `first_element`, which is its element 0, to `end_element`.
inline linear_tree build_tree(const ranked_sets& sets, std::uint32_t first_element, std::size_t end_element) {
  element_lists lists;
  lists.assign({}, end_element - first_element, 1, [&](std::size_t /*chunk*/, auto visit) {
    for (std::uint32_t set = 0; set < sets.count(); ++set) {
      for (const std::uint32_t element : sets[set]) {
        if (element >= first_element && element < end_element) visit(element - first_element, set);
      }
    }
  });
  linear_tree tree;
  linear_tree_builder().build(lists.sequences(), tree);
  return tree;
}

}  // namespace setjoin::detail
