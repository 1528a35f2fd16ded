// From the types of a public MapReduce call to its entry point, and back.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "setjoin/detail/join/calls.hpp"
#include "setjoin/detail/mapreduce/entry_points.hpp"

namespace setjoin::detail {

template <class Argument>
concept not_job_options = not_options<Argument> && !std::same_as<std::remove_cvref_t<Argument>, mapreduce::options>;

/// A template, so that a file which runs no job does not compile it.
template <class Report = mapreduce::stats>
Report run_job(join_request& call, policy_ref policy, pair_output output, const mapreduce::options& given) {
  Report report;
  report.reducers.resize(checked_reducers(given.reducers > 0 ? given.reducers : call.runner.size()));
  const job_shape shape{policy, call.sets.self, report.reducers.size(), given.partition};
  const job_report ran = answer_job(call, shape, output, report.reducers.data());
  static_cast<stats&>(report) = ran;
  report.shuffled_bytes = ran.shuffled_bytes;
  report.advised = ran.advised;
  return report;
}

template <class R, class S, class Policy>
mapreduce::stats run_job(const task_runner& runner, R& r, S* s, const Policy& policy, pair_output output,
                         const mapreduce::options& given) {
  const options how{given.threads, given.method, given.isa, given.progress};
  join_request call(runner, how, r, s, policy);
  return run_job(call, policy_ref(unweighted(policy)), output, given);
}

template <class R, class S, class Policy>
std::vector<match> job_to_vector(const task_runner& runner, R& r, S* s, const Policy& policy,
                                 const mapreduce::options& given) {
  if constexpr (check_call<R, S, Policy>()) {
    return result_of<match>([&](room_for<match> room) { run_job(runner, r, s, policy, {.sorted = &room}, given); });
  }
  return {};
}

template <class R, class S, class Policy, class Sink>
mapreduce::stats job_to_sink(const task_runner& runner, R& r, S* s, const Policy& policy, Sink& sink,
                             const mapreduce::options& given) {
  if constexpr (check_call<R, S, Policy, Sink>()) {
    return with_output_to(sink, [&](pair_output output) { return run_job(runner, r, s, policy, output, given); });
  }
  return {};
}

}  // namespace setjoin::detail
