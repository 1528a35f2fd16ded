// Collections as dense ids without repeats, for code that needs each set's true size before it joins.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>

#include "setjoin/detail/sets/idf.hpp"
#include "setjoin/detail/sets/numbered_sets.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/sets/weight_table.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// One view for each position. It may point into the caller's collections.
class encoded_sets {
 public:
  std::span<const set_view> r;
  std::span<const set_view> s;  ///< Empty in a self-join.
  weight_table weights;

  encoded_sets(const task_runner& runner, numbered_sets numbered)
      : numbered_(std::move(numbered)),
        copies_(cut_of(runner, numbered_.r.sets).count + cut_of(runner, numbered_.s.sets).count) {
    r = without_repeats(runner, numbered_.r.sets, r_views_);
    s = without_repeats(runner, numbered_.s.sets, s_views_);
    if (numbered_.weights.by_idf)
      numbered_.weights.of_id = idf_weights(r, s, buffer<std::uint32_t>(numbered_.universe));
    weights = {numbered_.weights.of_id.empty() ? nullptr : numbered_.weights.of_id.data()};
  }

  /// The same sets, with their weights fixed. The result refers to this.
  [[nodiscard]] numbered_sets as_numbered() const {
    numbered_sets sets{
        {r, numbered_.r.tokens, {}, {}}, {s, numbered_.s.tokens, {}, {}}, numbered_.self, numbered_.universe, {}};
    sets.weights.of_id.reset(numbered_.weights.of_id.size());
    std::copy(numbered_.weights.of_id.begin(), numbered_.weights.of_id.end(), sets.weights.of_id.data());
    return sets;
  }

 private:
  static chunking cut_of(const task_runner& runner, std::span<const set_view> sets) {
    return runner.chunks(sets.size(), steps_per_task / 16);
  }

  static bool is_ascending(set_view set) {
    return std::adjacent_find(set.begin(), set.end(), std::greater_equal<>{}) == set.end();
  }

  /// Ascending sets stay where they are. The others are copied and sorted.
  std::span<const set_view> without_repeats(const task_runner& runner, std::span<const set_view> sets,
                                            buffer<set_view>& views) {
    views.reset(sets.size());
    const chunking cut = cut_of(runner, sets);
    const std::size_t first_copy = copies_.size();
    while (copies_.size() < first_copy + cut.count) copies_.emplace_back();
    runner.for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) {
      buffer<std::uint32_t> spare;
      std::size_t tokens = 0;
      for (std::size_t i = cut.first(chunk); i < cut.end(chunk); ++i) {
        tokens += is_ascending(sets[i]) ? 0 : sets[i].size();
      }
      copies_[first_copy + chunk].reset(tokens);
      std::uint32_t* next = copies_[first_copy + chunk].data();
      for (std::size_t i = cut.first(chunk); i < cut.end(chunk); ++i) {
        views[i] = sets[i];
        if (is_ascending(sets[i])) continue;
        std::uint32_t* const copy = next;
        next = std::copy(sets[i].begin(), sets[i].end(), copy);
        radix_sort(copy, sets[i].size(), spare, [](std::uint32_t id) { return id; });
        views[i] = set_view(copy, std::unique(copy, next));
      }
    });
    return views.span();
  }

  numbered_sets numbered_;
  buffer<set_view> r_views_;
  buffer<set_view> s_views_;
  object_array<buffer<std::uint32_t>> copies_;
};

}  // namespace setjoin::detail
