// A call as the engine takes it, and the ways in which its answer comes back.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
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

/// Only the sets of one *block* are compared with each other.
struct set_blocks {
  std::array<buffer<std::uint32_t>, 2> of_set;  ///< For each position of R, and of S.
  std::size_t count = 0;                        ///< Every block's number is below this. 0 if there are no blocks.
};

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

  /// Numbers the keys of `blocked` collections.
  template <class RKeys, class SKeys>
  void take_keys(RKeys& r_keys, SKeys* s_keys) {
    dictionary<common_token<std::ranges::range_value_t<RKeys>, std::ranges::range_value_t<SKeys>>> numbers;
    const std::span r_side(std::addressof(r_keys), 1);
    const std::span s_side(s_keys, s_keys != nullptr ? 1 : 0);
    blocks.of_set = {number_in_one_pass(numbers, r_side).own_ids, number_in_one_pass(numbers, s_side).own_ids};
    blocks.count = numbers.size();
    if (blocks.of_set[0].size() != sets.r.sets.size() || blocks.of_set[1].size() != sets.s.sets.size()) {
      throw std::invalid_argument("setjoin: a blocked collection needs one key for each of its sets");
    }
  }

  stopwatch watch;
  task_runner runner;
  const options& given;
  const kernel_table& kernels;
  numbered_sets sets;
  set_blocks blocks;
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
