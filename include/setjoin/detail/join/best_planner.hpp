// Choosing how to find the best matches: by a search, by a join, or by joins at falling thresholds and then either.
//
// A join at a high threshold is cheap, and it answers every probe that has k matches there. A sample of the probes
// shows how many a threshold would answer. Those that are left are *open*.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>

#include "setjoin/detail/join/best_search.hpp"

namespace setjoin::detail {

/// A policy that also asks for a least score. It keeps the promise if the other does.
struct raised_policy {
  policy_ref policy;
  double least;

  [[nodiscard]] bool accepts(std::size_t overlap, std::size_t r_size, std::size_t s_size) const {
    return policy.accepts(overlap, r_size, s_size) && policy.score(overlap, r_size, s_size) >= least;
  }
  [[nodiscard]] double score(std::size_t overlap, std::size_t r_size, std::size_t s_size) const {
    return policy.score(overlap, r_size, s_size);
  }
  [[nodiscard]] bool symmetric() const noexcept { return policy.symmetric(); }
};

class best_planner {
 public:
  best_planner(prepared_join& work, policy_ref policy, best_lists& lists)
      : work_(work), input_(work.input), policy_(policy), lists_(lists), wanted_(work.report.method) {}

  /// Call it once. It leaves the join's input changed.
  void run() {
    const auto report = [&](double share) { work_.gate.report(done_ + share * step_); };
    const best_search search{work_, policy_, lists_, report};
    if (wanted_ == method::fvt || wanted_ == method::lfvt) return search.by_tree();
    if (wanted_ == method::sliced || wanted_ == method::counted) {
      search.by_searching(input_.r.bits ? search_choice{method::sliced, 0, 0, 0} : estimate(wanted_));
      return;
    }

    for (std::size_t round = 0; input_.r.count() > 0; ++round) {
      const search_choice searching = estimate(method::automatic);
      const join_plan joining(work_, policy_, wanted_);
      const bool joins = wanted_ == method::pruned || time_of(joining) < searching.time;
      const double time = joins ? time_of(joining) : searching.time;
      const bool worth_trying =
          wanted_ == method::pruned || time > least_gain_for_trial * searching.fixed_time + least_time_for_trial;
      if (worth_trying && !std::exchange(has_sample_, true) && sample_cutoffs(search, time)) continue;
      if (round < most_rounds && worth_trying && join_above_threshold(search, time)) continue;
      step_ = 1 - done_;
      if (!joins || !join_as_planned(search, joining, searching.time)) search.by_searching(searching);
      return;
    }
  }

 private:
  static constexpr double never = std::numeric_limits<double>::infinity();
  static constexpr std::size_t most_rounds = 4;
  static constexpr std::size_t sampled_probes = 128;
  // The next four are round figures, and are not fitted. Sampling the cutoffs builds a search's index once more, so
  // it is tried only if the plan would take so many times as long as that, and some hundredths of a second besides.
  static constexpr double least_gain_for_trial = 16;
  static constexpr double least_time_for_trial = 5e7;
  /// A join at a higher threshold has to promise to save this share of the time.
  static constexpr double least_saving = 0.1;
  /// The probes that stay open have the weakest matches and are the slowest: a share x of them takes x to this power.
  static constexpr double open_exponent = 0.8;

  [[nodiscard]] search_choice estimate(method wanted) const {
    return best_estimate(work_.kernels, input_, policy_, lists_.k(), shipped_costs, tiles_per_probe_).choose(wanted);
  }

  /// A symmetric self-join offers each pair to two lists, one of them far away.
  [[nodiscard]] double time_per_pair() const noexcept {
    return best_estimate::per_offer * (input_.self && policy_.symmetric() ? 3 : 1);
  }

  /// A join by `counted` reads the lists that a search by it would, and gains nothing from the cutoffs.
  [[nodiscard]] double time_of(const join_plan& plan) const noexcept {
    if (plan.choice().which == method::counted) return never;
    return plan.choice().time + plan.choice().matches * time_per_pair();
  }

  /// A sample can miss the matches of a large family of sets, so a join is given up once its unforeseen matches have
  /// taken a fair share of the `time` that it was to save.
  [[nodiscard]] bool join_as_planned(const best_search& search, const join_plan& plan, double time) const {
    const double most_pairs = 2 * plan.choice().matches + time / 8 / time_per_pair();
    return search.by_joining(plan, wanted_ == method::pruned ? never : most_pairs);
  }

  /// Runs the join that saves most of `time`, which is what the open probes would take without it, if any does.
  bool join_above_threshold(const best_search& search, double time) {
    double best_time = wanted_ == method::pruned ? never : time * (1 - least_saving);
    std::size_t best_answered = 0;
    for (const double share : {0.3, 0.55, 0.75, 0.9, 1.0}) {
      auto answered = static_cast<std::size_t>(share * static_cast<double>(cutoffs_.size()));
      if (answered == 0 || !(cutoffs_[answered - 1] > no_match)) continue;
      const raised_policy raised{policy_, cutoffs_[answered - 1]};
      while (answered < cutoffs_.size() && cutoffs_[answered] >= raised.least) ++answered;
      const double joining = time_of(join_plan(work_, policy_ref(raised), wanted_));
      if (joining >= best_time) break;
      const double open = 1 - static_cast<double>(answered) / static_cast<double>(cutoffs_.size() + 1);
      const double total = joining + time * std::pow(open, open_exponent);
      if (total < best_time) {
        best_time = total;
        best_answered = answered;
      }
    }
    if (best_answered == 0) return false;

    const raised_policy raised{policy_, cutoffs_[best_answered - 1]};
    step_ = (1 - done_) / 2;
    if (!join_as_planned(search, join_plan(work_, policy_ref(raised), wanted_), time)) return false;
    done_ += step_;
    cutoffs_.truncate(std::copy(cutoffs_.begin() + best_answered, cutoffs_.end(), cutoffs_.begin()));
    search.keep_open_probes();
    return true;
  }

  /// Finds the final cutoffs of a few probes, the highest first. A search by `counted` ends early where no set that is
  /// left can beat the cutoff, as among ties. If that could save half of `time`, this also learns how early, and says
  /// so.
  bool sample_cutoffs(const best_search& search, double time) {
    tiles_per_probe_ = 0;
    const search_choice counting = estimate(method::counted);
    const bool tries_counting = 2 * counting.time < time;
    tiles_per_probe_ = never;
    const chunking cut{input_.r.count(), std::min<std::size_t>(input_.r.count(), sampled_probes)};
    buffer<set_view> drawn;
    drawn.assign(input_.r_positions, set_view{});
    for (std::size_t i = 0; i < cut.count; ++i) {
      const auto probe = static_cast<std::uint32_t>(cut.draw(i));
      drawn[input_.r.position[probe]] = input_.r[probe];
    }
    const bool self = input_.self;
    ranked_sets all = search.replace_probes(drawn);
    step_ = 0;
    const std::size_t tiles = search.by_searching(tries_counting ? counting : estimate(method::automatic));
    if (tries_counting) tiles_per_probe_ = static_cast<double>(tiles) / static_cast<double>(cut.count);
    for (std::uint32_t probe = 0; probe < input_.r.count(); ++probe) {
      const std::span<const ranked_match> best = lists_[input_.r.position[probe]];
      cutoffs_.push_back(best.size() == lists_.k() ? best.front().score : no_match);
      lists_.clear(input_.r.position[probe]);
    }
    radix_sort(cutoffs_.data(), cutoffs_.size(), [](double score) { return ~ordered_key(score); });
    input_.r = self ? std::exchange(input_.s_unless_self, {}) : std::move(all);
    input_.self = self;
    return tries_counting;
  }

  prepared_join& work_;
  ranked_input& input_;
  policy_ref policy_;
  best_lists& lists_;
  method wanted_;
  bool has_sample_ = false;
  double tiles_per_probe_ = never;  // That `counted` has to count, if the sample has shown it.
  buffer<double> cutoffs_;          // The final cutoff of each sampled probe that is still open.
  double done_ = 0;                 // The share of the progress that earlier steps have reported.
  double step_ = 1;                 // The share of this one.
};

}  // namespace setjoin::detail
