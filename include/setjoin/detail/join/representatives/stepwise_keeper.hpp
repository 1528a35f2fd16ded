// Choosing the sets that are kept, where their pairs are too many to list.
//
// The first quarter of the sets is decided, in the same way. The others then meet only those of it that were kept, and
// what is left of them is decided next. So a large family costs time in proportion to its sets, not to its pairs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>

#include "setjoin/detail/join/representatives/pair_list.hpp"
#include "setjoin/detail/join/subset_joins.hpp"
#include "setjoin/detail/sets/kinds.hpp"

namespace setjoin::detail {

/// Adds the pairs of a self-join to `list` and returns true, unless they prove to be more than a few for each set.
/// `run(plan, consumer)` runs the join.
inline bool list_if_few(prepared_join& work, policy_ref policy, method wanted, pair_list& list,
                        function_ref<void(const join_plan&, const pair_consumer&)> run) {
  struct too_many {};
  constexpr std::size_t pairs_per_set = 2;
  constexpr std::size_t few_pairs = 1 << 14;
  const std::size_t most = pairs_per_set * work.input.r.count() + few_pairs;
  const join_plan plan(work, policy, wanted);
  if (work.input.r.count() > 1 && plan.choice().matches > static_cast<double>(most)) return false;
  const std::size_t before = list.size();
  std::mutex listing;
  try {
    run(plan, [&](std::span<const match> pairs, unsigned /*worker*/) {
      const std::lock_guard lock(listing);
      if (list.size() - before + pairs.size() > most) throw too_many();
      list.add(pairs);
    });
  } catch (const too_many&) {
    list.truncate(before);
    return false;
  }
  return true;
}

class stepwise_keeper {
 public:
  stepwise_keeper(prepared_join& work, policy_ref policy, method wanted)
      : work_(work), joins_(work), policy_(policy), wanted_(wanted), is_dropped_(work.input.r_positions, 0) {}

  /// Call it once. `sizes` are by position.
  void choose(keep order, set_view sizes, stand_ins& chosen) {
    buffer<std::uint32_t> claims(sizes.size(), 0);
    if (order == keep::central) count_matches(sizes, claims);
    decide_in_steps(by_falling_claim(order == keep::longest ? sizes : claims.span()).span());

    std::array<buffer<std::uint32_t>, 2> kept_and_dropped;
    for (std::uint32_t set = 0; set < sizes.size(); ++set) kept_and_dropped[is_dropped_[set]].push_back(set);
    const set_view kept = kept_and_dropped[0].span();
    const set_view dropped = kept_and_dropped[1].span();
    std::mutex offering;
    join(dropped, &kept, [&](std::span<const match> pairs, unsigned /*worker*/) {
      const std::lock_guard lock(offering);
      for (const match& pair : pairs)
        chosen.offer(dropped[pair.r], {pair.score, kept[pair.s], static_cast<std::uint32_t>(pair.overlap)});
    });
  }

 private:
  void join(set_view r, const set_view* s, pair_consumer take) {
    if (r.empty() || (s != nullptr && s->empty())) return;
    joins_.with(r, s, [&](prepared_join& part) { joins_.run_batches(part, join_plan(part, policy_, wanted_), take); });
  }

  /// Only one set of each kind is joined, and counts for all of it.
  void count_matches(set_view sizes, buffer<std::uint32_t>& counts) {
    const ranked_input& input = work_.input;
    const buffer<set_view> sets = by_position(input.r, input.r_positions);
    buffer<std::uint8_t> is_shared(input.universe, 1);
    std::fill_n(is_shared.data(), input.first_shared, std::uint8_t{0});
    const buffer<std::uint32_t> all = by_falling_claim(counts.span());
    const set_kinds kinds(sets.span(), all.span(), input.r.weights, is_shared.data());
    buffer<std::uint32_t> members(kinds.firsts.size(), 0);
    for (const std::uint32_t kind : kinds.of_set) ++members[kind];

    auto found = object_array<buffer<std::uint32_t>>::of(work_.runner.size());
    for (buffer<std::uint32_t>& of_worker : found) of_worker.assign(members.size(), 0);
    join(kinds.firsts.span(), nullptr, [&](std::span<const match> pairs, unsigned worker) {
      for (const match& pair : pairs) {
        found[worker][pair.s] += members[pair.r];
        if (policy_.symmetric()) found[worker][pair.r] += members[pair.s];
      }
    });
    for (const std::uint32_t set : all) {
      const std::size_t shared = input.r.weights.size_of(at_least(sets[set], input.first_shared));
      if (shared > 0 && policy_.accepts(shared, sizes[set], sizes[set])) counts[set] = members[kinds.of_set[set]] - 1;
      for (const buffer<std::uint32_t>& of_worker : found) counts[set] += of_worker[kinds.of_set[set]];
    }
  }

  /// `open` are in the order of their visits, and match no set that was kept before them.
  bool decide_at_once(set_view open) {
    if (open.size() < 2) return true;
    pair_list list(policy_.symmetric());
    bool is_listed = false;
    joins_.with(open, nullptr, [&](prepared_join& part) {
      is_listed = list_if_few(part, policy_, wanted_, list, [&](const join_plan& plan, const pair_consumer& consumer) {
        joins_.run_batches(part, plan, consumer);
      });
    });
    if (!is_listed) return false;
    const buffer<std::uint8_t> flags = list.dropped_sets(buffer<std::uint32_t>(open.size(), 0).span());
    for (std::size_t at = 0; at < open.size(); ++at) is_dropped_[open[at]] = flags[at];
    return true;
  }

  /// Likewise.
  void decide_in_steps(set_view open) {
    buffer<std::uint32_t> left;
    do {
      const set_view head = open.first(divide_up(open.size(), 4));
      const set_view rest = open.subspan(head.size());
      if (!decide_at_once(head)) decide_in_steps(head);
      const buffer<std::uint32_t> kept_sets = not_dropped(head);
      const set_view kept = kept_sets.span();
      std::mutex marking;
      join(rest, &kept, [&](std::span<const match> pairs, unsigned /*worker*/) {
        const std::lock_guard lock(marking);
        for (const match& pair : pairs) is_dropped_[rest[pair.r]] = 1;
      });
      left = not_dropped(rest);
      open = left.span();
    } while (!decide_at_once(open));
  }

  [[nodiscard]] buffer<std::uint32_t> not_dropped(set_view sets) const {
    buffer<std::uint32_t> left;
    for (const std::uint32_t set : sets) {
      if (is_dropped_[set] == 0) left.push_back(set);
    }
    return left;
  }

  prepared_join& work_;
  subset_joins joins_;
  policy_ref policy_;
  method wanted_;
  buffer<std::uint8_t> is_dropped_;
};

}  // namespace setjoin::detail
