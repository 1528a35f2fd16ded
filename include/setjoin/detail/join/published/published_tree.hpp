// A tree over S for one of the published methods.
#pragma once

#include <cstdint>
#include <utility>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/tree/build_tree.hpp"
#include "setjoin/detail/tree/tree_walk.hpp"
#include "setjoin/options.hpp"

namespace setjoin::detail {

class published_tree {
 public:
  /// `which` is `fvt` or `lfvt`.
  published_tree(const ranked_input& input, method which)
      : is_linear_(which == method::lfvt),
        first_element_(input.first_shared),
        weights_(input.r.weights),
        linear_(build_tree(input.s(), input.first_shared, input.universe)) {
    if (!is_linear_) nodes_ = node_tree(std::exchange(linear_, {}));
  }

  void count(tree_walk& walk, set_view r, set_window window) const {
    is_linear_ ? walk.count(linear_, r, first_element_, window, weights_)
               : walk.count(nodes_, r, first_element_, window, weights_);
  }

 private:
  bool is_linear_;
  std::uint32_t first_element_;
  weight_table weights_;
  linear_tree linear_;
  node_tree nodes_;
};

}  // namespace setjoin::detail
