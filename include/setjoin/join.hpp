// Exact set similarity joins.
//
// A collection is a forward range of forward ranges of hashable tokens. Sets may be unsorted and may repeat tokens,
// which count once; an empty set matches nothing. The collections are only read, by several threads at once if they
// store their tokens, and must not change during the call.
//
// A vector of strings is a collection too: of sets of characters. For their words or grams, see text.hpp.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <memory>
#include <vector>

#include "setjoin/detail/join/calls.hpp"
#include "setjoin/detail/support/team.hpp"
#include "setjoin/match.hpp"
#include "setjoin/options.hpp"
#include "setjoin/similarity/measures.hpp"
#include "setjoin/similarity/policy.hpp"
#include "setjoin/sink.hpp"
#include "setjoin/weighted.hpp"

namespace setjoin {
inline namespace SETJOIN_THREADING {

/// Every pair of a set of `r` and a set of `s` that `policy` accepts, sorted by (r, s).
template <class R, class S, class Policy>
[[nodiscard]] std::vector<match> join(R&& r, S&& s, const Policy& policy, const options& given = {}) {
  return detail::join_to_vector(detail::team(given.threads), r, std::addressof(s), policy, given);
}

/// Streams those pairs to a `match_sink`, in bounded memory. An exception from it reaches the caller.
template <class R, class S, class Policy, detail::not_options Sink>
stats join(R&& r, S&& s, const Policy& policy, Sink&& sink, const options& given = {}) {
  return detail::join_to_sink(detail::team(given.threads), r, std::addressof(s), policy, sink, given);
}

/// Every pair of two different sets of `r` that `policy` accepts, sorted by (r, s). With a symmetric policy each pair
/// comes once, with r < s. With any other, each order in which it is accepted comes.
template <class R, class Policy>
[[nodiscard]] std::vector<match> self_join(R&& r, const Policy& policy, const options& given = {}) {
  return detail::join_to_vector(detail::team(given.threads), r, detail::no_second_side(r), policy, given);
}

/// Streams those pairs to a `match_sink`.
template <class R, class Policy, detail::not_options Sink>
stats self_join(R&& r, const Policy& policy, Sink&& sink, const options& given = {}) {
  return detail::join_to_sink(detail::team(given.threads), r, detail::no_second_side(r), policy, sink, given);
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
