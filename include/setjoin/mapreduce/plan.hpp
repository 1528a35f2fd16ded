// The planner by itself.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <vector>

#include "setjoin/detail/mapreduce/entry_points.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/mapreduce/options.hpp"
#include "setjoin/mapreduce/stats.hpp"
#include "setjoin/similarity/policy.hpp"

namespace setjoin::mapreduce {

/// How a job would divide a join, from the sizes of R and S alone: one entry for each reducer. Where several reducers
/// share a size, their numbers of sets and tokens are expectations. With `prefix` they are the even share that each
/// gets at least, for the rest depends on the tokens.
///
/// Throws std::invalid_argument for 0 reducers, and std::length_error for more than max_reducers.
template <similarity_policy Policy>
std::vector<reducer> plan(const histogram& r, const histogram& s, const Policy& policy, std::size_t reducers,
                          partition how = partition::balanced) {
  std::vector<reducer> shares(detail::checked_reducers(reducers));
  detail::answer_plan(r, s, {detail::policy_ref(policy), false, reducers, how}, shares.data());
  return shares;
}

/// The same for a self-join.
template <similarity_policy Policy>
std::vector<reducer> self_plan(const histogram& r, const Policy& policy, std::size_t reducers,
                               partition how = partition::balanced) {
  std::vector<reducer> shares(detail::checked_reducers(reducers));
  detail::answer_plan(r, r, {detail::policy_ref(policy), true, reducers, how}, shares.data());
  return shares;
}

}  // namespace setjoin::mapreduce

#include "setjoin/detail/support/restore_macros.inl"
