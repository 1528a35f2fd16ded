// The length filter as a range of set numbers.
#pragma once

#include <cstddef>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/similarity/bounds.hpp"

namespace setjoin::detail {

/// The sets whose sizes are from lb_r to ub_r.
inline set_window length_filter(policy_ref policy, std::size_t r_size, const sets_by_size& s) {
  const size_range sizes = partner_sizes(policy, r_size, s.classes.empty() ? 0 : s.classes.back().size);
  if (sizes.empty()) return {};
  return {s.first_set_of(s.first_class_from(sizes.min)),
          s.first_set_of(s.first_class_from(std::size_t{sizes.max} + 1))};
}

}  // namespace setjoin::detail
