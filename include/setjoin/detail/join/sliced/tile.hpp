// Up to 512 sets of neighbouring sizes, as bit rows beside an LFVT of their rare elements.
#pragma once

#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/sliced/bit_rows.hpp"
#include "setjoin/detail/join/sliced/row_lists.hpp"
#include "setjoin/detail/sets/dictionary.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/tree/element_lists.hpp"
#include "setjoin/detail/tree/linear_tree_builder.hpp"

namespace setjoin::detail {

/// Set `first() + i` has lane i.
class tile {
 public:
  static constexpr std::size_t most_tokens_for_tree = 131072;

  explicit tile(const row_map& map) : map_(map) {}

  [[nodiscard]] bool is(const ranked_sets& sets, std::uint32_t first) const noexcept {
    return sets_ == &sets && first_ == first;
  }

  /// `rows_of(set)` has every row that a probe can share with the set.
  void assign(const ranked_sets& sets, set_window window, function_ref<row_list(std::uint32_t)> rows_of) {
    sets_ = &sets;
    first_ = window.first;
    end_ = window.end;
    has_tree_ = false;
    rows_.reset(map_.count());
    if (sets.bits) {
      rows_[0] = {};
      sets.bits->fill_rows(window, &rows_[map_.first_frequent_row()]);
    } else {
      fill_rows({rows_.data(), rows_.size()}, sets, window, rows_of);
    }
    rows_[map_.no_set_row] = full_row();
  }

  [[nodiscard]] std::uint32_t first() const noexcept { return first_; }
  [[nodiscard]] std::uint32_t end() const noexcept { return end_; }
  [[nodiscard]] const bit_row* rows() const noexcept { return rows_.data(); }

  /// A tree can take far more bytes for a token than the rows do, and each worker has its own. So a tile of very long
  /// sets has none.
  [[nodiscard]] bool has_paths() const noexcept {
    return sets_->tokens_before(end_) - sets_->tokens_before(first_) <= most_tokens_for_tree;
  }

  /// Walks a rare element's path, and clears the lane of each set on it. Most tiles are never asked, so the tree is
  /// built on the first call.
  void clear_holders(std::uint32_t element, bit_row& lanes) {
    if (!has_tree_) build_tree();
    const std::uint32_t id = rare_elements_.find(element);
    if (id == no_id) return;
    tree_.for_each_run(id, [&](set_view holders) {
      for (const std::uint32_t lane : holders) clear_lane(lanes, lane);
    });
  }

 private:
  template <class Visit>
  void for_each_rare_tuple(Visit visit) const {
    for (std::uint32_t set = first_; set < end_; ++set) {
      for (const std::uint32_t element : map_.rare_part((*sets_)[set])) visit(element, set - first_);
    }
  }

  SETJOIN_NEVER_INLINE void build_tree() {
    rare_elements_.clear();
    for_each_rare_tuple(
        [&](std::uint32_t element, std::uint32_t /*lane*/) { rare_elements_.intern(element, hash_token(element)); });
    lists_.assign({}, rare_elements_.size(), 1, [&](std::size_t /*chunk*/, auto visit) {
      for_each_rare_tuple(
          [&](std::uint32_t element, std::uint32_t lane) { visit(rare_elements_.find(element), lane); });
    });
    builder_.build(lists_.sequences(), tree_);
    has_tree_ = true;
  }

  row_map map_;
  const ranked_sets* sets_ = nullptr;
  std::uint32_t first_ = 0;
  std::uint32_t end_ = 0;
  buffer<bit_row> rows_;

  bool has_tree_ = false;
  dictionary<std::uint32_t> rare_elements_;
  element_lists lists_;
  linear_tree_builder builder_;
  linear_tree tree_;
};

}  // namespace setjoin::detail
