// The paper's MapReduce job (MR-CF-RS-Join), run in this process. It gives exactly the pairs of join and
// self_join, and takes the same collections, policies and sinks.
//
// A plan divides S among the reducers by size, and sends each set of R to those that it can match. Each reducer builds
// its own tree on one thread, and drops it when it is done. The same planner, routing rule and reducer run on Hadoop
// and Spark. So do the rounds of the partition `prefix`, which is for many reducers: see detail/mapreduce/prefix.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <memory>
#include <vector>

#include "setjoin/detail/mapreduce/calls.hpp"
#include "setjoin/join.hpp"
#include "setjoin/mapreduce/options.hpp"
#include "setjoin/mapreduce/plan.hpp"
#include "setjoin/mapreduce/stats.hpp"

namespace setjoin::mapreduce {
inline namespace SETJOIN_THREADING {

/// As setjoin::join. More than max_reducers throw std::length_error.
template <class R, class S, class Policy>
[[nodiscard]] std::vector<match> join(R&& r, S&& s, const Policy& policy, const options& given = {}) {
  return detail::job_to_vector(detail::team(given.threads), r, std::addressof(s), policy, given);
}

/// Streams those pairs to a `match_sink`, and reports what each reducer did.
template <class R, class S, class Policy, detail::not_job_options Sink>
stats join(R&& r, S&& s, const Policy& policy, Sink&& sink, const options& given = {}) {
  return detail::job_to_sink(detail::team(given.threads), r, std::addressof(s), policy, sink, given);
}

/// As setjoin::self_join.
template <class R, class Policy>
[[nodiscard]] std::vector<match> self_join(R&& r, const Policy& policy, const options& given = {}) {
  return detail::job_to_vector(detail::team(given.threads), r, detail::no_second_side(r), policy, given);
}

/// Streams those pairs to a `match_sink`, and reports what each reducer did.
template <class R, class Policy, detail::not_job_options Sink>
stats self_join(R&& r, const Policy& policy, Sink&& sink, const options& given = {}) {
  return detail::job_to_sink(detail::team(given.threads), r, detail::no_second_side(r), policy, sink, given);
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin::mapreduce

#include "setjoin/detail/support/restore_macros.inl"
