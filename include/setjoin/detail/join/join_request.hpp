// A call as the engine takes it, and the ways in which its answer comes back.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/sets/number_tokens.hpp"
#include "setjoin/detail/sets/weigh_tokens.hpp"
#include "setjoin/detail/simd/dispatch.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/function_ref.hpp"
#include "setjoin/detail/support/stopwatch.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/match.hpp"
#include "setjoin/options.hpp"

namespace setjoin::detail {

/// Nothing past its constructors depends on the caller's types, or on whether OpenMP is on.
struct join_request {
  join_request(const task_runner& threads, const options& how, numbered_sets numbered)
      : runner(threads), given(how), kernels(kernels_for(how.isa)), sets(std::move(numbered)) {}

  /// `s` is null for a self-join. Of `policy` it takes the weights, if there are any.
  template <class R, class S, class Policy>
  join_request(const task_runner& threads, const options& how, R& r, S* s, [[maybe_unused]] const Policy& policy)
      : runner(threads),
        given(how),
        kernels(kernels_for(how.isa)),
        sets(number_tokens<weighs_by_function<Policy>>(runner, kernels, r, s)) {
    if constexpr (weighs_by_function<Policy>) {
      sets.weights.of_id = weigh_tokens(policy.weights, r, s, sets);
    } else {
      sets.weights.by_idf = is_weighted<Policy>;
    }
  }

  stopwatch watch;
  task_runner runner;
  const options& given;
  const kernel_table& kernels;
  numbered_sets sets;
};

/// In place of `s` for a self-join of `r`.
template <class R>
R* no_second_side(R& /*r*/) noexcept {
  return nullptr;
}

/// Makes room for a result of so many values, and returns where they go. No container crosses into the engine, for the
/// standard library's debug modes change their layout.
template <class Value>
using room_for = function_ref<Value*(std::size_t)>;

/// Hands pairs to the caller's sink, adds their number to its second argument, and says whether to go on.
using batch_sink = function_ref<bool(std::span<const match>, std::uint64_t&)>;

/// Where a join's pairs go: into a sorted array, to a sink, or with neither, nowhere.
struct pair_output {
  const room_for<match>* sorted = nullptr;
  const batch_sink* sink = nullptr;
};

}  // namespace setjoin::detail
