// The paper's filter-and-verification tree.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "setjoin/detail/index/typed_queries.hpp"
#include "setjoin/detail/tree/paper_tree.hpp"
#include "setjoin/index_joins.hpp"
#include "setjoin/tree_options.hpp"

namespace setjoin {

/// Each token has the sequence of the sets that hold it, the largest first. The FVT stores these as paths that share
/// their beginnings, with one node for each step. A query walks from each of its tokens to the root, and counts the
/// sets on the way (the paper's Algorithm 1).
///
/// It never changes, so any number of threads may use it at once, and copies share their memory. It can stand for S in
/// `join` and `best_matches`.
template <class Token>
class fvt {
 public:
  /// Copies each distinct token, so `sets` may be destroyed afterwards. Leave `Team` alone: it lets the linker keep the
  /// builds with and without OpenMP apart.
  template <class Sets, class Team = detail::team>
    requires(!std::derived_from<std::remove_cvref_t<Sets>, fvt>)
  explicit fvt(Sets&& sets, tree_options given = {}) {
    const Team runner(given.threads);
    auto tokens = std::make_shared<detail::vocabulary<Token>>();
    const detail::numbered_side numbered = detail::take_in(runner, *tokens, sets);
    tree_ = detail::paper_tree<detail::node_tree>::build(runner, numbered.sets, tokens->size());
    tokens_ = std::move(tokens);
  }

  /// Moving copies too, so that no tree is ever left empty.
  fvt(const fvt&) = default;
  fvt& operator=(const fvt&) = default;
  ~fvt() = default;

  /// The sets that `policy` accepts with `set` as r, by position.
  template <class Set = std::initializer_list<Token>, class Policy>
  [[nodiscard]] std::vector<neighbor> probe(Set&& set, const Policy& policy) const {
    return queries().list(set, policy);
  }

  /// Calls `visit(neighbor)` for each of those, and allocates no result. If it returns a `bool`, false stops it.
  template <class Set = std::initializer_list<Token>, class Policy, class Visit>
  void probe(Set&& set, const Policy& policy, Visit&& visit) const {
    queries().visit(set, policy, visit);
  }

  /// The best `k` of those, best first. Ties go to the lower position.
  template <class Set = std::initializer_list<Token>, class Policy>
  [[nodiscard]] std::vector<neighbor> top_k(Set&& set, const Policy& policy, std::size_t k) const {
    return queries().list(set, policy, k);
  }

  /// The paper's seq(a): the positions of the sets that hold `token`, the largest first, and of equal ones the lower.
  [[nodiscard]] std::vector<std::size_t> sequence(const Token& token) const {
    return tree_->sequence(tokens_->id_of(token));
  }

  /// A random-access range of `tree_node`, which lasts as long as the tree. Parents come before their children.
  [[nodiscard]] auto nodes() const { return tree_->nodes(); }

  /// The paper's element table: the node in which the token's path ends, if any set holds it.
  [[nodiscard]] std::optional<std::size_t> node_of(const Token& token) const {
    return tree_->node_of(tokens_->id_of(token));
  }

  /// The number of sets, empty ones included.
  [[nodiscard]] std::size_t size() const noexcept { return tree_->positions; }

  /// The root included.
  [[nodiscard]] std::size_t node_count() const noexcept { return tree_->paths.node_count(); }

  /// The dictionary included, but not what probes use, nor what tokens other than text own.
  [[nodiscard]] std::size_t size_in_bytes() const noexcept { return tree_->size_in_bytes() + tokens_->size_in_bytes(); }

 private:
  friend struct detail::index_access;

  [[nodiscard]] auto queries() const noexcept { return detail::typed_queries<Token>{*tokens_, *tree_}; }

  std::shared_ptr<const detail::vocabulary<Token>> tokens_;
  std::shared_ptr<const detail::paper_tree<detail::node_tree>> tree_;
};

template <detail::collection Sets>
fvt(Sets&&, tree_options = {}) -> fvt<detail::token_of<Sets>>;

template <class Token>
inline constexpr bool detail::is_index<fvt<Token>> = true;

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
