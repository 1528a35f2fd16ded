// Groups without chains: every set that is dropped matches one that stays.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <cstdint>
#include <vector>

#include "setjoin/join.hpp"

namespace setjoin {
namespace detail {

/// Gives a match for each set that is dropped, by r.
SETJOIN_ENGINE stats answer_representatives(join_request& call, policy_ref policy, keep order, room_for<match> room);

}  // namespace detail

inline namespace SETJOIN_THREADING {

/// For each set of `r`, the position of the set that stands for it. The sets are visited in `order`, and each is kept
/// unless it matches, as r, one that is kept already. A kept set stands for itself. Any other gets the kept set that it
/// matches best, and of equal ones the lowest. At most a few pairs for each set are held. `report`, if given, is set to
/// what ran; its `pairs` are the sets that were dropped.
template <class R, class Policy>
[[nodiscard]] std::vector<std::size_t> representatives(R&& r, const Policy& policy, keep order = keep::first,
                                                       const options& given = {}, stats* report = nullptr) {
  const auto answer = [order](detail::join_request& call, detail::policy_ref measure, auto room) {
    const std::size_t count = call.source ? call.source->counts[0] : call.sets.r.sets.size();
    detail::buffer<match> dropped;
    const stats ran = detail::answer_representatives(call, measure, order, [&](std::size_t size) {
      dropped.reset(size);
      return dropped.data();
    });
    std::size_t* const kept = room(count);
    for (std::size_t set = 0; set < count; ++set) kept[set] = set;
    for (const match& pair : dropped) kept[pair.r] = pair.s;
    return ran;
  };
  return detail::list_answer<std::size_t>(detail::team(given.threads), r, detail::no_second_side(r), policy, given,
                                          report, answer);
}

/// Gives a `match_sink` each set that is dropped, by rising position, as the r of a match with the set that stands for
/// it.
template <class R, class Policy, detail::not_options Sink>
stats representatives(R&& r, const Policy& policy, keep order, Sink&& sink, const options& given = {}) {
  stats ran;
  if constexpr (detail::check_blockable_call<R, R, Policy, Sink>()) {
    const auto answer = [order](detail::join_request& call, detail::policy_ref measure, auto room) {
      return detail::answer_representatives(call, measure, order, room);
    };
    const std::vector<match> dropped = detail::list_answer<match>(
        detail::team(given.threads), r, detail::no_second_side(r), policy, given, &ran, answer);
    for (ran.pairs = 0; ran.pairs < dropped.size();) {
      if (!detail::feed(sink, dropped[static_cast<std::size_t>(ran.pairs++)])) break;
    }
  }
  return ran;
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/join/representatives/entry_points.inl"
#endif

#include "setjoin/detail/support/restore_macros.inl"
