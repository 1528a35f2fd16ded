// What `fvt` and `lfvt` have in common: an index of one tree, which never changes.
#pragma once

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "setjoin/detail/index/typed_index.hpp"
#include "setjoin/detail/support/team.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// Immutable once built, so any number of threads may probe it at once, and copies share their memory.
template <class Token, path_form Form>
class tree_index {
 public:
  /// Copies each distinct token, so `sets` may be destroyed afterwards. It builds on all threads. (Team is a parameter
  /// only so that the linker keeps the builds with and without OpenMP apart.)
  template <class Sets, class Team = team>
    requires(!std::derived_from<std::remove_cvref_t<Sets>, tree_index>)
  explicit tree_index(Sets&& sets) {
    auto built = std::make_shared<typed_index<Token>>();
    built->build(Team(0), sets, Form);
    index_ = std::move(built);
  }

  /// Moving copies too, so that no index is ever left empty.
  tree_index(const tree_index&) = default;
  tree_index& operator=(const tree_index&) = default;
  ~tree_index() = default;

  /// The indexed sets that `policy` accepts with `set` as r, by position.
  template <class Set = std::initializer_list<Token>, class Policy>
  [[nodiscard]] std::vector<neighbor> probe(Set&& set, const Policy& policy) const {
    return index_->ask(set, policy);
  }

  /// The best `k` of those, best first. Ties go to the lower position.
  template <class Set = std::initializer_list<Token>, class Policy>
  [[nodiscard]] std::vector<neighbor> top_k(Set&& set, const Policy& policy, std::size_t k) const {
    return index_->ask(set, policy, true, k);
  }

  /// The number of sets, empty ones included.
  [[nodiscard]] std::size_t size() const noexcept { return index_->facts().live_sets; }

  /// The root included.
  [[nodiscard]] std::size_t node_count() const noexcept { return index_->facts().nodes; }

  /// The dictionary included, but not what probes use, nor what tokens other than text own.
  [[nodiscard]] std::size_t size_in_bytes() const noexcept { return index_->size_in_bytes(); }

 private:
  std::shared_ptr<const typed_index<Token>> index_;
};

}  // namespace setjoin::detail
