// An FVT or an LFVT of a whole collection, as the classes `fvt` and `lfvt` hold it. It knows tokens only by their ids.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <vector>

#include "setjoin/detail/query/query.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/support/linkage.hpp"
#include "setjoin/detail/tree/linear_tree.hpp"
#include "setjoin/detail/tree/node_tree.hpp"
#include "setjoin/tree_options.hpp"

namespace setjoin::detail {

/// `Paths` is node_tree or linear_tree. A member that takes an id also takes `no_id`.
template <class Paths>
class paper_tree : public searchable_sets {
 public:
  Paths paths;
  sets_by_size sets;  ///< The paths hold the sets' numbers in this order.
  std::size_t positions = 0;

  /// An entry point (see linkage.hpp). No set may repeat an id.
  static std::shared_ptr<const paper_tree> build(const task_runner& runner, std::span<const set_view> given,
                                                 std::size_t universe);

  [[nodiscard]] std::vector<std::size_t> sequence(std::uint32_t id) const {
    std::vector<std::size_t> holders;
    if (id != no_id) paths.for_each_run(id, [&](set_view run) { append_positions(run, holders); });
    std::reverse(holders.begin(), holders.end());
    return holders;
  }

  [[nodiscard]] auto nodes() const {
    return std::views::iota(std::uint32_t{0}, static_cast<std::uint32_t>(paths.node_count())) |
           std::views::transform([this](std::uint32_t index) {
             tree_node node{paths.parent_of(index), {}};
             append_positions(paths.sets_of(index), node.sets);
             std::reverse(node.sets.begin(), node.sets.end());
             return node;
           });
  }

  [[nodiscard]] std::optional<std::size_t> node_of(std::uint32_t id) const {
    return id == no_id ? std::nullopt : std::optional<std::size_t>(paths.index_of_end(id));
  }

  [[nodiscard]] std::size_t size_in_bytes() const noexcept {
    return paths.size_in_bytes() + sets.classes.size_in_bytes() + sets.position.size_in_bytes() +
           sets.class_of.size_in_bytes();
  }

 private:
  void append_positions(set_view numbers, std::vector<std::size_t>& out) const {
    for (const std::uint32_t set : numbers) out.push_back(sets.position[set]);
  }
};

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/tree/paper_tree.inl"
#endif
