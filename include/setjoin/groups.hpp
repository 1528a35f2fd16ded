// Groups of sets that are linked by chains of matches.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <vector>

#include "setjoin/join.hpp"

namespace setjoin {
inline namespace SETJOIN_THREADING {

/// For each set of `r`, the lowest position in its connected component of the self-join; for a set with no match, its
/// own. No pair is held. `report`, if given, is set to what ran; its `pairs` count identical sets as one.
template <class R, class Policy>
[[nodiscard]] std::vector<std::size_t> groups(R&& r, const Policy& policy, const options& given = {},
                                              stats* report = nullptr) {
  return detail::list_answer<std::size_t>(detail::team(given.threads), r, detail::no_second_side(r), policy, given,
                                          report, detail::answer_groups);
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
