// The reducer.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "setjoin/detail/join/calls.hpp"
#include "setjoin/detail/mapreduce/job_plan.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/sets/weight_table.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"

namespace setjoin::detail {

/// `names[i]` tells `sets[i]` from every other set of its collection: a position in process, an id on a cluster.
template <class Names>
struct named_sets {
  std::vector<set_view> sets;
  Names names;
};

/// On the calling thread. `s` is null for a self-join.
inline stats join_views(std::span<const set_view> r, const std::span<const set_view>* s, policy_ref policy,
                        weight_table weights, const options& how, pair_output output) {
  const weighted by_table{policy, [weights](std::uint32_t id) { return weights[id]; }};
  join_request call = weights ? join_request({}, how, r, s, by_table) : join_request({}, how, r, s, policy);
  return answer_join(call, policy, output);
}

/// The reduce step, in process and on a cluster alike: joins one reducer's share of S with what was sent to it, on
/// the calling thread.
///
/// A `report` is `discard`, or takes (R's name, S's name, match) and returns false to stop. In a symmetric self-join
/// the smaller name comes first. The `pairs` of the stats returned are those reported.
template <class Names>
class share_reducer {
 public:
  share_reducer(policy_ref policy, pairing rule, named_sets<Names> share, weight_table weights = {})
      : policy_(policy), rule_(rule), share_(std::move(share)), weights_(weights) {}

  /// Call it for each batch of the reducer's R.
  template <class Report>
  stats join_batch(const named_sets<Names>& batch, Report& report, const options& how) const {
    const std::span<const set_view> s = share_.sets;
    return run(batch, &s, report, how);
  }

  /// Call it once, if the plan says that this reducer joins its own share.
  template <class Report>
  stats join_own(Report& report, const options& how) const {
    return run(share_, nullptr, report, how);
  }

 private:
  template <class Report>
  stats run(const named_sets<Names>& probes, const std::span<const set_view>* partners, Report& report,
            const options& how) const {
    const auto join = [&](pair_output output) {
      return join_views(probes.sets, partners, policy_, weights_, how, output);
    };
    constexpr bool counts_only = std::same_as<std::remove_const_t<Report>, discard_t>;
    if (counts_only && (rule_ == pairing::two_sides || rule_ == pairing::triangular)) return join({});

    std::uint64_t reported = 0;
    const auto report_named = [&](const match& found) {
      auto r = probes.names[found.r];
      auto s = share_.names[found.s];
      if (rule_ == pairing::triangular && s < r) std::swap(r, s);
      if ((rule_ != pairing::two_sides && r == s) || (rule_ == pairing::mirrored && s < r)) return true;
      ++reported;
      if constexpr (counts_only) {
        return true;
      } else {
        return report(r, s, found);
      }
    };
    stats ran = with_output_to(report_named, join);
    ran.pairs = reported;
    return ran;
  }

  policy_ref policy_;
  pairing rule_;
  named_sets<Names> share_;
  weight_table weights_;
};

}  // namespace setjoin::detail
