// The sets of a self-join that are dropped, each with the kept set that stands for it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/parts/small_blocks.hpp"
#include "setjoin/detail/join/representatives/stepwise_keeper.hpp"

namespace setjoin::detail {

inline void count_distinct_ids(const numbered_sets& sets, buffer<std::uint32_t>& sizes) {
  buffer<std::uint32_t> last_holder(sets.universe, no_id);
  for (std::uint32_t set = 0; set < sizes.size(); ++set) {
    for (const std::uint32_t id : sets.r.sets[set]) sizes[set] += std::exchange(last_holder[id], set) != set ? 1U : 0U;
  }
}

inline stats find_representatives(join_request& call, policy_ref policy, keep order, room_for<match> room) {
  buffer<std::uint32_t> sizes(call.sets.r.sets.size(), 0);
  if (order == keep::longest && call.is_part) count_distinct_ids(call.sets, sizes);  // Small blocks are never ranked.
  stand_ins chosen(sizes.size());
  pair_list list(policy.symmetric());
  const auto add = [&](std::span<const match> pairs, unsigned /*worker*/) { list.add(pairs); };
  const pair_consumer of_small_blocks = add;
  stats ran = with_small_blocks(call, policy, &of_small_blocks, [&](prepared_join& work) {
    const policy_ref measure = checked_for(work.input, policy, true);
    const ranked_sets& sets = work.input.r;
    for (std::uint32_t set = 0; set < sets.count(); ++set) sizes[sets.position[set]] = sets.size_of(set);
    const method wanted = work.report.method;
    work.gate.run([&] {
      const auto run = [&](const join_plan& plan, const pair_consumer& consumer) {
        static_cast<void>(plan.run(work, &consumer, [&](double share) { work.gate.report(share); }));
      };
      if (!list_if_few(work, measure, wanted, list, run))
        stepwise_keeper(work, measure, wanted).choose(order, sizes.span(), chosen);
    });
    if (work.report.method == method::automatic) work.report.method = method::pruned;  // If no step needed one.
    work.report.probe_seconds += work.watch.lap();
  });
  list.choose(order, sizes.span(), chosen);
  ran.pairs = chosen.write(room);
  return ran;
}

}  // namespace setjoin::detail
