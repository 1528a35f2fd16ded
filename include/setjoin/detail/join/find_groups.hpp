// The connected components of a self-join.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/family_linker.hpp"
#include "setjoin/detail/join/parts/small_blocks.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/detail/join/run_join.hpp"
#include "setjoin/detail/parallel/disjoint_sets.hpp"
#include "setjoin/detail/sets/rank_sets.hpp"
#include "setjoin/detail/similarity/either_way.hpp"
#include "setjoin/detail/support/integer_hash.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

/// Unites identical sets that match each other, and keeps one of them for the join: n copies would make n² pairs.
inline void merge_copies(prepared_join& work, policy_ref policy, disjoint_sets& groups) {
  const ranked_sets& sets = work.input.r;
  buffer<set_view> kept;
  kept.assign(work.input.r_positions, set_view{});
  work.runner.for_each(sets.classes.size(), [&](std::size_t index, unsigned /*worker*/) {
    const size_class& of = sets.classes[index];
    if (!sizes_can_match(policy, of.size, of.size)) return;  // Then it matches nothing at all.
    buffer<std::uint64_t> hashes(of.count(), 0);
    buffer<std::uint32_t> by_hash;
    for (std::uint32_t set = of.first; set < of.end; ++set) {
      for (const std::uint32_t element : sets[set]) hashes[set - of.first] += scrambled(std::uint64_t{element} + 1);
      by_hash.push_back(set);
    }
    radix_sort(by_hash.data(), by_hash.size(), [&](std::uint32_t set) { return hashes[set - of.first]; });
    for (std::size_t i = 0; i < by_hash.size(); ++i) {
      const set_view set = sets[by_hash[i]];
      const bool is_copy = i > 0 && hashes[by_hash[i - 1] - of.first] == hashes[by_hash[i] - of.first] &&
                           std::equal(set.begin(), set.end(), sets[by_hash[i - 1]].begin());
      if (is_copy) {
        groups.unite(sets.position[by_hash[i - 1]], sets.position[by_hash[i]]);
      } else {
        kept[sets.position[by_hash[i]]] = set;
      }
    }
  });

  work.input.r = copy_ranked(work.runner, kept.span(), sets.weights);
}

/// Puts each copy in the group of its original.
inline void add_copies(std::span<std::size_t> lowest, std::span<const std::array<std::uint32_t, 2>> copies) {
  disjoint_sets groups(lowest.size());
  for (std::uint32_t set = 0; set < lowest.size(); ++set) groups.unite(set, static_cast<std::uint32_t>(lowest[set]));
  for (const auto [copy, original] : copies) groups.unite(copy, original);
  for (std::uint32_t set = 0; set < lowest.size(); ++set) lowest[set] = groups.root_of(set);
}

inline stats find_groups(join_request& call, policy_ref policy, room_for<std::size_t> room) {
  const std::size_t count = call.sets.r.sets.size();
  disjoint_sets groups(count);
  const auto unite = [&](std::span<const match> pairs, unsigned /*worker*/) {
    for (const match& pair : pairs)
      groups.unite(static_cast<std::uint32_t>(pair.r), static_cast<std::uint32_t>(pair.s));
  };
  const pair_consumer consumer = unite;
  const stats ran = with_small_blocks(call, policy, &consumer, [&](prepared_join& work) {
    const either_way either{checked_for(work.input, policy, false)};
    merge_copies(work, either.policy, groups);
    work.gate.run([&] {
      const join_plan plan(work, either.policy, work.report.method);
      const bool is_free = work.report.method == method::automatic;
      if (is_free && family_linker::is_slow(work.input, plan.choice()) &&
          family_linker::has_families(work.input, plan.choice())) {
        return family_linker(work, either.ref(), groups)
            .link(work.input.r.position.span().first(work.input.r.count()), nullptr);
      }
      work.report.pairs = plan.run(work, &consumer, [&](double share) { work.gate.report(share); });
    });
    work.report.probe_seconds += work.watch.lap();
  });
  std::size_t* const lowest = room(count);
  for (std::uint32_t set = 0; set < count; ++set) lowest[set] = groups.root_of(set);
  return ran;
}

}  // namespace setjoin::detail
