// Whether two very long sets share an element before the one at hand.
//
// Verifying a pair starts from the sets' first tokens. Two very long sets can share so many that this would take
// quadratic time, so deep in their prefixes they are first searched backward, which ends at the last that they share.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/support/compiler.hpp"
#include "setjoin/detail/support/search.hpp"

namespace setjoin::detail {

inline constexpr std::size_t deep_position = 256;

constexpr bool is_deep(std::size_t position, std::size_t other_position) noexcept {
  return std::min(position, other_position) > deep_position;
}

SETJOIN_NEVER_INLINE inline bool share_earlier_element(set_view a, set_view b, std::uint32_t element) noexcept {
  std::size_t in_a = first_where(std::size_t{0}, a.size(), [&](std::size_t i) { return a[i] >= element; });
  std::size_t in_b = first_where(std::size_t{0}, b.size(), [&](std::size_t i) { return b[i] >= element; });
  while (in_a > 0 && in_b > 0) {
    if (a[in_a - 1] == b[in_b - 1]) return true;
    --(a[in_a - 1] > b[in_b - 1] ? in_a : in_b);
  }
  return false;
}

}  // namespace setjoin::detail
