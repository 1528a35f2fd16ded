// The length filter as a range of set numbers.
#pragma once

#include <cstddef>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/similarity/bounds.hpp"

namespace setjoin::detail {

/// The sets whose sizes are from lb_r to ub_r.
inline set_window length_filter(policy_ref policy, std::size_t r_size, const sets_by_size& s) {
  const size_range sizes = partner_sizes(policy, r_size, s.largest_size());
  return sizes.empty() ? set_window{} : s.of_sizes(sizes.min, sizes.max);
}

}  // namespace setjoin::detail
