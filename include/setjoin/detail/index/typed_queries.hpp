// From the types of a query or a join against an index to its ids, and back.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "setjoin/detail/join/calls.hpp"
#include "setjoin/detail/query/look_up_sets.hpp"
#include "setjoin/detail/query/query.hpp"
#include "setjoin/detail/query/vocabulary.hpp"

namespace setjoin::detail {

// Each check is true, or else gives the one compile error that its user should read.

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

template <class Set, class Token>
consteval bool check_set() {
  constexpr bool is_bare_text = text_token<Token> && std::convertible_to<Set&, std::string_view>;
  static_assert(!is_bare_text,
                "setjoin: a text is not a set of tokens: cut it with setjoin::text::words, grams, shingles or mixed");
  if constexpr (!is_bare_text) return check_collections<std::span<Set>, collection_of<Token>>();
  return false;
}

/// Adds the tokens of `sets` to a vocabulary, and returns the sets as ids without repeats.
template <class Token, class Sets>
numbered_side take_in(const task_runner& runner, vocabulary<Token>& tokens, Sets& sets) {
  numbered_side side;
  if constexpr (check_token<Token>()) {
    if constexpr (check_collections<Sets, collection_of<Token>>()) side = tokens.add_sets(runner, sets);
  }
  drop_repeats(runner, side, tokens.size());
  return side;
}

/// In each member, `k` is left out for all matches by position.
template <class Token>
struct typed_queries {
  const vocabulary<Token>& tokens;
  const searchable_sets& sets;

  template <class Set, class Policy, class... K>
  [[nodiscard]] std::vector<neighbor> list(Set& set, const Policy& policy, K... k) const {
    std::vector<neighbor> all;
    search(set, policy, [&](std::span<const neighbor> found) { all.assign(found.begin(), found.end()); }, k...);
    return all;
  }

  template <class Set, class Policy, class Visit>
  void visit(Set& set, const Policy& policy, Visit& visitor) const {
    constexpr bool is_visitor = std::invocable<Visit&, const neighbor&>;
    static_assert(is_visitor, "setjoin: the visitor must be callable with a const setjoin::neighbor&");
    if constexpr (is_visitor) {
      search(set, policy, [&](std::span<const neighbor> found) {
        for (const neighbor& each : found) {
          if (!feed(visitor, each)) return;
        }
      });
    }
  }

  template <class R, class Policy, class... K>
  stats join(const task_runner& runner, R& r, const Policy& policy, const options& given, pair_output output,
             K... k) const {
    if constexpr (check_call<R, collection_of<Token>, Policy>() && check_policy<Policy>()) {
      const stopwatch watch;
      const numbered_side side = look_up_sets(runner, tokens, r);
      index_request call{watch, runner, given, side.sets, tokens.size()};
      query_goal goal{policy_ref(policy), sizeof...(K) > 0, k...};
      goal.kernels = given.isa;
      return sets.join(call, goal, output);
    }
    return {};
  }

 private:
  template <class Set, class Policy, class... K>
  void search(Set& set, const Policy& policy, neighbor_taker take, K... k) const {
    if constexpr (check_set<Set, Token>() && check_policy<Policy>()) {
      id_list ids;
      const std::size_t unknown = tokens.look_up(set, ids);
      sets.search({ids.span(), unknown, tokens.size()}, {policy_ref(policy), sizeof...(K) > 0, k...}, take);
    }
  }
};

/// What the joins need of an index beyond its public members.
struct index_access {
  template <class Index>
  static auto queries(const Index& index) {
    return index.queries();
  }
};

}  // namespace setjoin::detail
