// Matching two collections so that no set is used twice.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <memory>
#include <vector>

#include "setjoin/join.hpp"

namespace setjoin {
namespace detail {

SETJOIN_ENGINE stats answer_one_to_one(join_request& call, policy_ref policy, room_for<match> room);

}  // namespace detail

inline namespace SETJOIN_THREADING {

/// Takes the pairs that `policy` accepts by falling score, then by r and then by s, and skips each that has a set which
/// is taken. The result is by r. It is the greedy choice, which need not have the highest sum of scores, and it is
/// found without a list of all pairs. `report`, if given, is set to what ran.
template <class R, class S, class Policy>
[[nodiscard]] std::vector<match> one_to_one(R&& r, S&& s, const Policy& policy, const options& given = {},
                                            stats* report = nullptr) {
  return detail::list_answer<match>(detail::team(given.threads), r, std::addressof(s), policy, given, report,
                                    detail::answer_one_to_one);
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/join/one_to_one/matcher.inl"
#endif

#include "setjoin/detail/support/restore_macros.inl"
