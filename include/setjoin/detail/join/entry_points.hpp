// The engine's entry points (see linkage.hpp). Each answer uses up its join_request.
#pragma once

#include <cstddef>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/linkage.hpp"

namespace setjoin::detail {

/// This one comes first, for a request that has only its `source`. If it takes that away, the sets have to be numbered.
SETJOIN_ENGINE void screen_sets(join_request& call, policy_ref policy);

SETJOIN_ENGINE stats answer_join(join_request& call, policy_ref policy, pair_output output);
SETJOIN_ENGINE stats answer_best(join_request& call, policy_ref policy, std::size_t k, room_for<match> room);
SETJOIN_ENGINE stats answer_groups(join_request& call, policy_ref policy, room_for<std::size_t> room);

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/join/entry_points.inl"
#endif
