// An element's path, from a list, from an LFVT or from a bit row.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#include "setjoin/detail/query/segment.hpp"
#include "setjoin/detail/query/term_list.hpp"

namespace setjoin::detail {

/// The sets that pass the length filter.
struct path_window : set_window {
  /// The share of the segment's tokens that smaller sets have, in 65,536ths. A path tends to reach the window there.
  std::size_t share_before = 0;

  [[nodiscard]] bool has(std::uint32_t set) const noexcept { return set - first < end - first; }
  [[nodiscard]] std::size_t likely_start(std::uint64_t length) const noexcept {
    return static_cast<std::size_t>(length * share_before >> 16);
  }
};

/// Reads the sets by rising number, from the window's first on. Not for an FVT.
class path_reader {
 public:
  path_reader(const segment& data, std::uint32_t element, const path_window& window) : data_(data), window_(window) {
    if (data.form == path_form::linear) {
      at_ = data.linear.entry_of(element);
    } else if (data.grades[element] < segment::first_row_grade) {
      list_ = data.lists()[element];
    } else {
      row_ = data.row_at(data.grades[element]);
      word_ = window.first / 64;
    }
  }

  /// Starts loading these terms' paths. Each step is taken for all of them before the next, so that the misses overlap.
  SETJOIN_ALWAYS_INLINE static void prefetch_paths(const segment& data, std::span<const term> terms,
                                                   const path_window& window) noexcept {
    if (data.form == path_form::lists) {
      for (const term& each : terms) {
        const set_view list = each.grade > 0 ? data.lists()[each.element] : set_view();
        prefetch(list.data() + window.likely_start(list.size()));
      }
      return;
    }
    const linear_tree& tree = data.linear;
    for (const term& each : terms) {
      if (each.grade == 0) continue;
      const linear_tree::entry leaf = tree.entry_of(each.element);
      const linear_tree::node& node = tree.node_at(leaf.node);
      prefetch(tree.tuples().data() + leaf.tuple + window.likely_start(node.end - leaf.tuple));
      prefetch(tree.tuples().data() + tree.node_at(node.parent).begin);
    }
  }

  /// Sets `run` to the next piece, which may be empty or go past the window, and says whether there was one.
  bool next(set_view& run) noexcept {
    if (row_ != nullptr) {
      if (word_ * 64 >= window_.end) return false;
      run = read_row();
    } else if (at_.node != linear_tree::root) {
      run = read_nodes();
    } else {
      run = std::exchange(list_, {});
      if (run.empty()) return false;
    }
    run = run.subspan(count_before_window(run));
    return true;
  }

 private:
  static constexpr std::size_t short_node = 16;

  /// A binary search with no branch to mispredict, and at first only around the likely place.
  [[nodiscard]] std::size_t count_before_window(set_view run) const noexcept {
    constexpr std::size_t reach = 16;
    std::size_t first = 0;
    std::size_t end = run.size();
    if (run.size() > 2 * reach) {
      const std::size_t guess = std::clamp(window_.likely_start(run.size()), reach, run.size() - reach - 1);
      const bool is_later = run[guess + reach] < window_.first;
      const bool is_earlier = run[guess - reach] >= window_.first;
      first = is_later ? guess + reach : is_earlier ? 0 : guess - reach;
      end = is_later ? run.size() : is_earlier ? guess - reach : guess + reach;
    }
    if (first == end || run[first] >= window_.first) return first;
    for (std::size_t count = end - first; count > 1; count -= count / 2) {
      first += run[first + count / 2] < window_.first ? count / 2 : 0;
    }
    return first + 1;
  }

  /// One long node, or several short ones together, as a piece has its price.
  set_view read_nodes() noexcept {
    const linear_tree& tree = data_.linear;
    std::size_t count = 0;
    do {
      const linear_tree::node& here = tree.node_at(at_.node);
      const set_view run(tree.tuples().data() + at_.tuple, here.end - at_.tuple);
      if (run.size() > short_node && count > 0) break;
      at_ = {tree.node_at(here.parent).begin, here.parent};
      if (run.size() > short_node) return run;
      if (tree.tuples().end() - run.data() >= std::ptrdiff_t{short_node}) {
        std::memcpy(&sets_[count], run.data(), short_node * sizeof(std::uint32_t));  // A fixed length needs no loop.
      } else {
        std::copy(run.begin(), run.end(), &sets_[count]);
      }
      count += run.size();
    } while (at_.node != linear_tree::root && count + short_node <= sets_.size() && sets_[count - 1] < window_.end);
    return {sets_.data(), count};
  }

  set_view read_row() noexcept {
    constexpr std::size_t words_per_tile = tile_width / 64;
    constexpr std::uint64_t last_bit = std::uint64_t{1} << 63;
    std::size_t count = 0;
    for (; count + 64 < sets_.size() && word_ * 64 < window_.end; ++word_) {
      std::uint64_t bits = ~row_[word_ / words_per_tile].words[word_ % words_per_tile];
      do {  // Two at a time without a branch, which is all that most words have.
        for (int i = 0; i < 2; ++i) {
          sets_[count] =
              static_cast<std::uint32_t>(word_ * 64) + static_cast<std::uint32_t>(std::countr_zero(bits | last_bit));
          count += bits != 0 ? 1 : 0;
          bits &= bits - 1;
        }
      } while (bits != 0);
    }
    return {sets_.data(), count};
  }

  const segment& data_;
  const path_window& window_;
  set_view list_;
  linear_tree::entry at_{0, linear_tree::root};
  const bit_row* row_ = nullptr;
  std::size_t word_ = 0;
  std::array<std::uint32_t, 160> sets_;
};

}  // namespace setjoin::detail
