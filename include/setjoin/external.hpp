// Joins, groups and representatives of collections that do not fit in memory.
//
// Each call gives the answer of the plain call of its name. A collection is an input range of input ranges of integers
// or of text, such as those of text.hpp. It is read once, on the calling thread, and a set need last only until the
// next is asked for. The sets go to a scratch file, which takes about as many bytes as their text. A failure of that
// throws std::system_error. Weights and `blocked` are not supported.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <memory>
#include <vector>

#include "setjoin/detail/external/calls.hpp"
#include "setjoin/external/options.hpp"
#include "setjoin/join.hpp"

namespace setjoin::external {
inline namespace SETJOIN_THREADING {

template <class R, class S, class Policy>
[[nodiscard]] std::vector<match> join(R&& r, S&& s, const Policy& policy, const options& given = {}) {
  return detail::external_pairs(detail::team(given.threads), r, std::addressof(s), policy, given);
}

template <class R, class S, class Policy, detail::not_external_options Sink>
stats join(R&& r, S&& s, const Policy& policy, Sink&& sink, const options& given = {}) {
  return detail::external_to_sink(detail::team(given.threads), r, std::addressof(s), policy, sink, given,
                                  detail::answer_external_join);
}

template <class R, class Policy>
[[nodiscard]] std::vector<match> self_join(R&& r, const Policy& policy, const options& given = {}) {
  return detail::external_pairs(detail::team(given.threads), r, detail::no_second_side(r), policy, given);
}

template <class R, class Policy, detail::not_external_options Sink>
stats self_join(R&& r, const Policy& policy, Sink&& sink, const options& given = {}) {
  return detail::external_to_sink(detail::team(given.threads), r, detail::no_second_side(r), policy, sink, given,
                                  detail::answer_external_join);
}

template <class R, class Policy>
[[nodiscard]] std::vector<std::size_t> groups(R&& r, const Policy& policy, const options& given = {},
                                              stats* report = nullptr) {
  return detail::external_list<std::size_t>(detail::team(given.threads), r, detail::no_second_side(r), policy, given,
                                            report, detail::answer_external_groups);
}

template <class R, class Policy>
[[nodiscard]] std::vector<std::size_t> representatives(R&& r, const Policy& policy, keep order = keep::first,
                                                       const options& given = {}, stats* report = nullptr) {
  const auto answer = [order](detail::external_request& call, detail::room_for<std::size_t> room) {
    return detail::answer_external_representatives(call, order, &room, nullptr);
  };
  return detail::external_list<std::size_t>(detail::team(given.threads), r, detail::no_second_side(r), policy, given,
                                            report, answer);
}

template <class R, class Policy, detail::not_external_options Sink>
stats representatives(R&& r, const Policy& policy, keep order, Sink&& sink, const options& given = {}) {
  const auto answer = [order](detail::external_request& call, const detail::batch_sink* batches) {
    return detail::answer_external_representatives(call, order, nullptr, batches);
  };
  return detail::external_to_sink(detail::team(given.threads), r, detail::no_second_side(r), policy, sink, given,
                                  answer);
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin::external

#include "setjoin/detail/support/restore_macros.inl"
