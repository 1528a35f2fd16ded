// The best few matches of every set.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

#include "setjoin/join.hpp"

namespace setjoin {
inline namespace SETJOIN_THREADING {

/// For each set of `r`, the `k` sets of `s` with the highest scores among those that `policy` accepts. The result is by
/// r, then best first, and ties go to the lower position. `report`, if given, is set to what ran.
template <class R, class S, class Policy>
  requires(!similarity_policy<detail::unweighted_type<std::remove_cvref_t<S>>> && !detail::any_index<S>)
[[nodiscard]] std::vector<match> best_matches(R&& r, S&& s, const Policy& policy, std::size_t k,
                                              const options& given = {}, stats* report = nullptr) {
  return detail::best_of(detail::team(given.threads), r, std::addressof(s), policy, k, given, report);
}

/// The same within one collection. A set is never its own match.
template <class R, class Policy>
[[nodiscard]] std::vector<match> best_matches(R&& r, const Policy& policy, std::size_t k, const options& given = {},
                                              stats* report = nullptr) {
  return detail::best_of(detail::team(given.threads), r, detail::no_second_side(r), policy, k, given, report);
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
