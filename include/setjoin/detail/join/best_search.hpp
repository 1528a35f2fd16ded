// The ways to fill the lists of best matches, each for the probes that the join's R has at the time.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/join/best/counted_best.hpp"
#include "setjoin/detail/join/best/sliced_best.hpp"
#include "setjoin/detail/join/choice/best_estimate.hpp"
#include "setjoin/detail/join/for_each_probe.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/detail/join/published/published_tree.hpp"
#include "setjoin/detail/join/run_join.hpp"
#include "setjoin/detail/sets/rank_sets.hpp"

namespace setjoin::detail {

struct best_search {
  prepared_join& work;
  policy_ref policy;
  best_lists& lists;
  function_ref<void(double)> report;

  /// With a published method: the full count for each probe.
  void by_tree() const {
    const ranked_input& input = work.input;
    const ranked_sets& s = input.s();
    const published_tree tree(input, work.report.method);
    const std::size_t sets = s.count();
    per_worker<tree_walk> walks(work.runner);
    one_by_one([&](std::uint32_t probe, best_lists::handle& best, unsigned worker) {
      tree_walk& walk = walks.get(worker, sets);
      const std::size_t size = input.r.size_of(probe);
      tree.count(walk, input.r[probe], length_filter(policy, size, s));
      walk.drain([&](std::uint32_t set, std::uint32_t overlap) {
        best.offer({best_score(policy, overlap, size, s.size_of(set)), s.position[set], overlap});
      });
    });
  }

  /// Returns the number of tiles that `counted` had to count.
  std::size_t by_searching(const search_choice& choice) const {
    work.report.method = choice.which;
    if (choice.which == method::sliced) {
      sliced_best tiles(work.runner, work.kernels, work.input, policy, lists);
      work.report.build_seconds += work.watch.lap();
      tiles.run(work.runner, report);
      work.report.probe_seconds += work.watch.lap();
      return 0;
    }
    const counted_index index(work.runner, work.input, policy, choice.frequent);
    per_worker<counted_best> searchers(work.runner);
    one_by_one([&](std::uint32_t probe, best_lists::handle& best, unsigned worker) {
      searchers.get(worker, work.kernels, index, policy).search(work.input.r, probe, best);
    });
    std::size_t tiles = 0;
    for (unsigned worker = 0; worker < work.runner.size(); ++worker) {
      if (const counted_best* const searcher = searchers.find(worker)) tiles += searcher->counted_tiles();
    }
    return tiles;
  }

  /// Offers all pairs of a join. If there are more than `most_pairs`, it leaves the probes' lists empty and returns
  /// false.
  [[nodiscard]] bool by_joining(const join_plan& plan, double most_pairs) const {
    struct too_many {};
    std::atomic<std::uint64_t> offered = 0;
    const bool both_ways = work.input.self && policy.symmetric();
    const auto offer_all = [&](std::span<const match> pairs, unsigned worker) {
      const std::uint64_t so_far = offered += pairs.size();
      if (static_cast<double>(so_far) > most_pairs) throw too_many{};
      const auto offer = [&](std::size_t r, std::size_t s, const match& pair) {
        best_lists::handle(lists, r, worker)
            .offer({pair.score, static_cast<std::uint32_t>(s), static_cast<std::uint32_t>(pair.overlap)});
      };
      constexpr std::size_t pairs_ahead = 8;
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        lists.prefetch_list(pairs[std::min(i + pairs_ahead, pairs.size() - 1)].r);
        offer(pairs[i].r, pairs[i].s, pairs[i]);
        if (both_ways) offer(pairs[i].s, pairs[i].r, pairs[i]);
      }
    };
    const pair_consumer consumer = offer_all;
    try {
      plan.run(work, &consumer, report);
    } catch (const too_many&) {
      for (const std::uint32_t position : work.input.r.position) lists.clear(position);
      return false;
    }
    return true;
  }

  /// After a join that found all matches above some score, drops the probes whose lists are full from R. The others
  /// will find their matches again.
  void keep_open_probes() const {
    buffer<set_view> open;
    open.assign(work.input.r_positions, set_view{});
    for (std::uint32_t probe = 0; probe < work.input.r.count(); ++probe) {
      const std::uint32_t position = work.input.r.position[probe];
      if (lists[position].size() == lists.k()) continue;
      lists.clear(position);
      open[position] = work.input.r[probe];
    }
    replace_probes(open);
  }

  /// Makes these sets R, and returns what R was. In a self-join that becomes S instead.
  ranked_sets replace_probes(const buffer<set_view>& probes) const {
    ranked_sets former = std::exchange(work.input.r, copy_ranked(work.runner, probes.span(), work.input.r.weights));
    if (std::exchange(work.input.self, false)) std::swap(work.input.s_unless_self, former);
    return former;
  }

 private:
  void one_by_one(function_ref<void(std::uint32_t, best_lists::handle&, unsigned)> search) const {
    work.report.build_seconds += work.watch.lap();
    for_each_probe(work.runner, work.input.r, report, [&](set_window probes, unsigned worker) {
      for (std::uint32_t probe = probes.first; probe < probes.end; ++probe) {
        best_lists::handle best(lists, work.input.r.position[probe], worker);
        search(probe, best, worker);
      }
    });
    work.report.probe_seconds += work.watch.lap();
  }
};

}  // namespace setjoin::detail
