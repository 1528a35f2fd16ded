// Joins with a `search_index`, an `fvt` or an `lfvt` as S. A pair's `s` is a position in it.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <vector>

#include "setjoin/best_matches.hpp"
#include "setjoin/detail/index/typed_queries.hpp"
#include "setjoin/join.hpp"

namespace setjoin {
inline namespace SETJOIN_THREADING {

template <class R, detail::any_index S, class Policy>
[[nodiscard]] std::vector<match> join(R&& r, S&& s, const Policy& policy, const options& given = {}) {
  return detail::result_of<match>([&](detail::room_for<match> room) {
    detail::index_access::queries(s).join(detail::team(given.threads), r, policy, given, {.sorted = &room});
  });
}

template <class R, detail::any_index S, class Policy, detail::not_options Sink>
stats join(R&& r, S&& s, const Policy& policy, Sink&& sink, const options& given = {}) {
  if constexpr (detail::check_call<R, R, Policy, Sink>()) {
    return detail::with_output_to(sink, [&](detail::pair_output output) {
      return detail::index_access::queries(s).join(detail::team(given.threads), r, policy, given, output);
    });
  }
  return {};
}

template <class R, detail::any_index S, class Policy>
[[nodiscard]] std::vector<match> best_matches(R&& r, S&& s, const Policy& policy, std::size_t k,
                                              const options& given = {}, stats* report = nullptr) {
  return detail::result_of<match>([&](detail::room_for<match> room) {
    const stats ran =
        detail::index_access::queries(s).join(detail::team(given.threads), r, policy, given, {.sorted = &room}, k);
    if (report != nullptr) *report = ran;
  });
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
