// The one kind of index_core: a few segments and the recent sets, with the scratch of the threads that search them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "setjoin/detail/index/index_core.hpp"
#include "setjoin/detail/index/index_searcher.hpp"
#include "setjoin/detail/index/rank_index.hpp"
#include "setjoin/detail/index/updates.hpp"
#include "setjoin/detail/query/query_join.hpp"
#include "setjoin/detail/support/linkage.hpp"
#include "setjoin/detail/support/scratch_pool.hpp"

namespace setjoin::detail {

class segmented_core final : public index_core {
 public:
  indexed_sets sets;

  void search(query_set set, const query_goal& goal, neighbor_taker take) const override {
    searchers_.lend([&](index_searcher& searcher) { take(searcher.search(sets, set, goal).finish()); });
  }

  stats join(index_request& call, const query_goal& goal, pair_output output) const override {
    if (call.given.method != method::automatic || !queries_are_cheaper(call, goal)) {
      return join_ranked(call, rank_with_index(call, kernels_for(goal.kernels), sets), goal, output);
    }
    // No one method of a join runs, and this is the nearest: released programs expect it.
    return query_join(call, goal, method::lfvt).run(output, [&](query_join::searches searches) {
      searchers_.lend([&](index_searcher& searcher) {
        searches([&](query_set set) { return searcher.search(sets, set, goal).finish(); });
      });
    });
  }

  [[nodiscard]] std::unique_ptr<index_core> copy() const override {
    auto other = std::make_unique<segmented_core>();
    other->sets = sets;
    return other;
  }

  [[nodiscard]] core_facts facts() const noexcept override {
    core_facts facts{sets.live_sets, sets.next_position, sizeof *this + sets.recent.size_in_bytes()};
    for (const live_segment& each : sets.segments())
      facts.bytes += each.data->size_in_bytes() + each.sizes.size_in_bytes();
    return facts;
  }

  [[nodiscard]] bool contains(std::size_t position) const noexcept override {
    set_place place{};
    return sets.locate(position, place);
  }

  std::size_t insert(const task_runner& runner, set_view ids, std::size_t universe) override {
    append_recent(sets, ids, universe);
    try {
      index_recent_sets(sets, runner, universe);
    } catch (...) {
      take_back_recent(sets);
      throw;
    }
    return sets.next_position - 1;
  }

  bool erase(std::size_t position) override { return erase_set(sets, position); }

  std::unique_ptr<index_core> compacted(const task_runner& runner, std::size_t universe,
                                        buffer<std::uint32_t>& kept_ids) const override {
    if (!is_worth_compacting(sets)) return nullptr;
    auto fresh = std::make_unique<segmented_core>();
    compact(runner, sets, universe, fresh->sets, kept_ids);
    return fresh;
  }

 private:
  /// A plain join pays to prepare both sides, and then takes less time for each set of R. So this runs a few of the
  /// queries, to see whether all of them would cost less than that preparation. The costs are in about nanoseconds.
  [[nodiscard]] bool queries_are_cheaper(const index_request& call, const query_goal& goal) const {
    constexpr std::size_t most_samples = 64;
    constexpr std::size_t least_stride = 16;
    constexpr double cost_of_preparing_a_token = 2.5;
    constexpr double cost_of_cache_misses = 250;  // What a query costs beyond the work that it counts.
    const std::size_t samples = std::min(most_samples, call.r.size() / least_stride);
    if (samples == 0) return true;
    const std::size_t stride = call.r.size() / samples;
    double left = cost_of_preparing_a_token * static_cast<double>(sets.live_weight()) / static_cast<double>(stride);
    searchers_.lend([&](index_searcher& searcher) {
      for (std::size_t i = 0; i < samples && left > 0; ++i) {
        const set_view ids = call.r[i * stride + stride / 2];
        searcher.search(sets, {ids, 0, call.universe}, goal);
        left -= searcher.cost() + cost_of_cache_misses - cost_of_preparing_a_token * static_cast<double>(ids.size());
      }
    });
    return left > 0;
  }

  mutable scratch_pool<index_searcher> searchers_;
};

SETJOIN_ENGINE std::unique_ptr<index_core> build_core(const task_runner& runner, std::span<const set_view> sets,
                                                      std::size_t universe) {
  auto core = std::make_unique<segmented_core>();
  if (!sets.empty()) append_segment(core->sets, make_segment(runner, {sets, {}, universe}));
  core->sets.next_position = sets.size();
  return core;
}

SETJOIN_ENGINE const index_core& empty_core() {
  static const segmented_core empty;
  return empty;
}

}  // namespace setjoin::detail
