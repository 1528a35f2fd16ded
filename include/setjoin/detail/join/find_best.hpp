// The top k of every set of R.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/join/best_planner.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

inline void find_best(prepared_join& work, policy_ref policy, std::size_t k, room_for<match> room) {
  k = std::min<std::size_t>(k, work.input.s().count() - (work.input.self && work.input.r.count() > 0 ? 1 : 0));
  if (k == 0 || work.input.r.count() == 0) {
    if (work.report.method == method::automatic) work.report.method = method::sliced;
    return work.gate.run([] {});
  }
  best_lists lists(work.runner, work.input.r_positions, static_cast<std::uint32_t>(k), work.input.self);
  work.gate.run([&] { best_planner(work, policy, lists).run(); });

  buffer<std::size_t> starts(lists.count());
  for (std::size_t r = 0; r < lists.count(); ++r)
    starts[r] = std::exchange(work.report.pairs, work.report.pairs + lists[r].size());
  match* const out = room(static_cast<std::size_t>(work.report.pairs));
  work.runner.for_each_stretch(lists.count(), divide_up(steps_per_task / 8, k),
                               [&](std::size_t first, std::size_t end) {
                                 for (std::size_t r = first; r < end; ++r) {
                                   const std::span<const ranked_match> best = lists.sorted(r);
                                   for (std::size_t i = 0; i < best.size(); ++i)
                                     out[starts[r] + i] = {r, best[i].s, best[i].overlap, best[i].score};
                                 }
                               });
  work.report.probe_seconds += work.watch.lap();
}

}  // namespace setjoin::detail
