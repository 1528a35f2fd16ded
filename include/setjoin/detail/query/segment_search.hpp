// What the strategies share while they search one segment for one query.
//
// Each strategy states its costs in about nanoseconds. They are round figures, and are not fitted.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/query/path_reader.hpp"
#include "setjoin/detail/query/query_state.hpp"
#include "setjoin/detail/query/term_list.hpp"
#include "setjoin/detail/simd/query_kernel_table.hpp"

namespace setjoin::detail {

/// The sets that have been verified, which no strategy may offer again.
class verified_sets {
 public:
  void reset(std::size_t sets) {
    for (const std::uint32_t set : list_) bits_[set / 64] = 0;
    list_.clear();
    if (bits_.size() * 64 < sets) bits_.assign(divide_up(sets, tile_width) * (tile_width / 64), 0);
  }

  [[nodiscard]] std::uint64_t word(std::size_t index) const noexcept { return bits_[index]; }
  [[nodiscard]] bool has(std::uint32_t set) const noexcept { return (bits_[set / 64] >> set % 64 & 1) != 0; }

  void add(std::uint32_t set) {
    list_.push_back(set);
    bits_[set / 64] |= std::uint64_t{1} << set % 64;
  }

 private:
  buffer<std::uint64_t> bits_;
  buffer<std::uint32_t> list_;
};

struct segment_search {
  const query_kernel_table* kernels = nullptr;
  query_tokens query;
  match_list matches;

  const live_segment* in = nullptr;
  const segment* data = nullptr;
  verified_sets verified;
  size_range sizes;    ///< As `narrow` last saw them.
  path_window window;  ///< The sets of those sizes.
  double cost = 0;     ///< The query's work so far, in about nanoseconds.

  void enter(const live_segment& next) {
    in = &next;
    data = next.data.get();
    verified.reset(data->set_count);
    sizes = {};
    window = {};
  }

  /// Applies the length filter as it now stands, and says whether any set is left.
  bool narrow() {
    const size_range now = matches.sizes();
    if (now.empty()) return false;
    if (now.min != sizes.min || now.max != sizes.max) {
      sizes = now;
      window.first = data->first_set_from(now.min);
      window.end = data->first_set_from(std::size_t{now.max} + 1);
      const auto before = static_cast<float>(data->tokens_before(window.first));
      window.share_before = static_cast<std::uint32_t>(65535 * before / static_cast<float>(data->token_count + 1));
    }
    return window.first < window.end;
  }

  SETJOIN_ALWAYS_INLINE void prefetch_paths(std::span<const term> terms) const noexcept {
    for (const term& each : terms) {
      const set_view list = each.grade > 0 ? data->lists()[each.element] : set_view();
      prefetch(list.data() + window.likely_start(list.size()));
    }
  }

  /// Calls `visit(set)` for each set of an element's path that is in the window.
  template <class Visit>
  void for_each_holder(std::uint32_t element, Visit visit) const {
    const std::uint32_t first = window.first;
    const std::uint32_t width = window.end - first;
    path_reader path(*data, element, window);
    for (set_view run; path.next(run);) {
      for (const std::uint32_t set : run) {
        if (set - first >= width) return;
        visit(set);
      }
    }
  }

  void offer(std::uint32_t set, std::uint32_t size, std::uint32_t overlap) {
    constexpr double cost_of_match = 20;
    if (overlap < matches.bound_for(size).overlap) return;
    cost += cost_of_match;
    const std::uint32_t member = data->member_of[set];
    if (!in->is_erased(member)) matches.add(data->position_of(member), overlap, size);
  }
};

}  // namespace setjoin::detail
