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
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/sets/token_source.hpp"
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
  /// From a screen: each set's size, through R and then S, or 0 if it has no partner.
  buffer<std::uint32_t> sizes;

  /// From a screen: some sets that match an equal one, each with that one, which is not listed as a copy itself.
  buffer<std::array<std::uint32_t, 2>> copies;

  /// Keeps apart the sets that either of the two does.
  void refine(set_blocks other) {
    dictionary<std::uint64_t> pairs;
    for (std::size_t side = 0; side < 2 && count > 0; ++side) {
      for (std::size_t set = 0; set < of_set[side].size(); ++set) {
        const std::uint64_t both = std::uint64_t{of_set[side][set]} << 32 | other.of_set[side][set];
        other.of_set[side][set] = pairs.intern(both, hash_token(both));
      }
    }
    count = count > 0 ? pairs.size() : other.count;
    of_set = std::move(other.of_set);
    copies.clear();
  }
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
    set_blocks by_key{{number_in_one_pass(numbers, r_side).own_ids, number_in_one_pass(numbers, s_side).own_ids},
                      numbers.size(),
                      {},
                      {}};
    const std::array counts = source ? source->counts : std::array{sets.r.sets.size(), sets.s.sets.size()};
    if (by_key.of_set[0].size() != counts[0] || by_key.of_set[1].size() != counts[1]) {
      throw std::invalid_argument("setjoin: a blocked collection needs one key for each of its sets");
    }
    blocks.refine(std::move(by_key));
  }

  stopwatch watch;
  task_runner runner;
  const options& given;
  const kernel_table& kernels;
  numbered_sets sets;
  std::unique_ptr<token_source> source;  ///< In place of `sets`, if the blocks are numbered one by one.
  ranked_input bits;                     ///< In place of `sets`, if its R has bits.
  set_blocks blocks;

  // Only for a part of a call, whose `sets` own their views: as in join_part.
  bool is_part = false;
  std::span<const std::array<std::uint32_t, 2>> block_ends;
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
