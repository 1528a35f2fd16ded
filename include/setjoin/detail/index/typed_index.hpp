// What `fvt`, `lfvt` and `search_index` have in common: a vocabulary in front of a core.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "setjoin/detail/index/entry_points.hpp"
#include "setjoin/detail/join/calls.hpp"
#include "setjoin/detail/query/look_up_sets.hpp"
#include "setjoin/detail/query/vocabulary.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// True for a token. For any other type, the one compile error that its user should read.
template <class Token>
consteval bool check_token() {
  constexpr bool is_hashable = hashable_token<Token>;
  static_assert(is_hashable,
                "setjoin: tokens must be hashable and comparable: Token must be copyable, with operator== and a "
                "specialisation of std::hash");
  return is_hashable;
}

/// A collection of Token, to check others against.
template <class Token>
using collection_of = std::vector<std::vector<Token>>;

template <class Token>
struct typed_index {
  vocabulary<Token> tokens;
  core_pointer core;                 ///< Null for an index of nothing.
  buffer<std::uint32_t> direct_ids;  ///< Only for a tree, which gains no tokens.

  [[nodiscard]] std::size_t universe() const noexcept { return tokens.table.size(); }
  [[nodiscard]] core_facts facts() const noexcept { return core ? facts_of(*core) : core_facts{}; }
  [[nodiscard]] std::size_t size_in_bytes() const noexcept {
    return facts().bytes + tokens.table.size_in_bytes() + direct_ids.size_in_bytes();
  }

  template <class Sets>
  void build(const task_runner& runner, Sets& sets, path_form form) {
    if constexpr (!check_token<Token>()) {
      return;
    } else if constexpr (check_collections<Sets, collection_of<Token>>()) {
      numbered_side side = tokens.add_sets(runner, sets);
      if (form != path_form::lists) direct_ids = tokens.direct_ids();
      core = build_core(runner, std::move(side), universe(), form);
    }
  }

  /// `how` holds all of the question but its policy.
  template <class Set, class Policy, class... How>
  [[nodiscard]] std::vector<neighbor> ask(Set& set, const Policy& policy, How... how) const {
    if constexpr (check_collections<std::span<Set>, collection_of<Token>>() && check_policy<Policy>()) {
      id_list ids;
      const std::size_t unknown = tokens.look_up(set, direct_ids.span(), ids);
      if (!core) return {};
      return result_of<neighbor>([&](room_for<neighbor> room) {
        answer_query(*core, {ids.span(), unknown, universe()}, {policy_ref(policy), how...}, room);
      });
    }
    return {};
  }

  template <class R>
  stats ask_all(const task_runner& runner, R& r, const query_goal& asked, const options& given,
                pair_output output) const {
    const stopwatch watch;
    const numbered_side side = look_up_sets(runner, tokens, r);
    index_request call{watch, runner, given, side.sets, universe()};
    return answer_queries(core ? *core : *copy_core(nullptr), call, asked, output);
  }
};

}  // namespace setjoin::detail
