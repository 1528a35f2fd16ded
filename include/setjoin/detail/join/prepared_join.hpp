// What every call sets up: its kernels, its threads, its prepared input and its report.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/parallel/caller_gate.hpp"
#include "setjoin/detail/sets/rank_sets.hpp"
#include "setjoin/detail/similarity/promise.hpp"

namespace setjoin::detail {

struct prepared_join {
  explicit prepared_join(join_request& call)
      : prepared_join(
            call.watch, call.runner, call.given,
            call.bits.r.bits ? std::move(call.bits) : rank_sets(call.runner, call.kernels, std::move(call.sets))) {}

  prepared_join(stopwatch started, const task_runner& threads, const options& given, ranked_input ranked)
      : watch(started),
        runner(threads),
        kernels(kernels_for(given.isa)),
        gate(given.progress),
        input(std::move(ranked)) {
    report.method = input.r.bits ? method::sliced : given.method;
    report.isa = kernels.which;
    report.threads = runner.size();
    report.prepare_seconds = watch.lap();
  }

  stopwatch watch;
  task_runner runner;
  const kernel_table& kernels;
  caller_gate gate;
  ranked_input input;
  stats report;
};

/// Throws std::invalid_argument if the policy breaks its promise on sizes such as the input has.
inline policy_ref checked_for(const ranked_input& input, policy_ref policy, bool with_scores) {
  return checked(policy, input.r.largest_size(), input.s().largest_size(),
                 input.r.token_count() + input.s().token_count(), with_scores);
}

/// The same for a call in parts, once for all of them.
inline policy_ref checked_for(const join_request& call, policy_ref policy, bool with_scores) {
  if (policy.is_trusted()) return policy;
  std::size_t largest = 0;
  std::size_t tokens = 0;
  const auto add = [&](std::size_t size) {
    largest = std::max(largest, size);
    tokens += size;
  };
  for (const std::uint32_t size : call.blocks.sizes) add(size);
  for (const set_view set : call.sets.r.sets) add(set.size());
  for (const set_view set : call.sets.s.sets) add(set.size());
  constexpr std::size_t heaviest = 255;
  if (call.sets.weights.by_idf || !call.sets.weights.of_id.empty())
    largest = std::min(heaviest * largest, max_set_size);
  return checked(policy, largest, largest, tokens, with_scores);
}

}  // namespace setjoin::detail
