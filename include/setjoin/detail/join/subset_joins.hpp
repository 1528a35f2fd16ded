// Joins of some of a self-join's sets, for questions that are answered in steps.
#pragma once

#include <algorithm>
#include <span>

#include "setjoin/detail/join/parts/set_loader.hpp"
#include "setjoin/detail/join/run_join.hpp"

namespace setjoin::detail {

/// Each join ranks its sets anew, so tokens that its two sides do not share cost nothing.
class subset_joins {
 public:
  /// `work` must not change while this lives, but for its report, to which each join's time is added.
  explicit subset_joins(prepared_join& work)
      : work_(work), how_{work.runner.size(), work.report.method, work.kernels.which}, loader_(all_) {
    all_.self = true;
    all_.universe = work.input.universe;
    all_.r.own_views = by_position(work.input.r, work.input.r_positions);
    all_.r.sets = all_.r.own_views.span();
    all_.weights.of_id.reset(work.input.weights.size());
    std::copy(work.input.weights.begin(), work.input.weights.end(), all_.weights.of_id.data());
  }

  /// Calls `use` with the join of the sets at these positions, in which they count from 0. Without `s` it is a
  /// self-join.
  void with(set_view r, const set_view* s, function_ref<void(prepared_join&)> use) {
    join_request call(work_.runner, how_, loader_.load({{r, s != nullptr ? *s : set_view()}, s == nullptr}));
    prepared_join part(call);
    use(part);
    if (work_.report.method == method::automatic) work_.report.method = part.report.method;
    work_.report.probe_seconds += work_.watch.lap();
  }

  /// Runs one of those joins, and calls `take(r, s)` with each pair's places in its sides, on any thread.
  template <class Take>
  void run(prepared_join& part, const join_plan& plan, Take take) {
    run_batches(part, plan, [&](std::span<const match> pairs, unsigned /*worker*/) {
      for (const match& pair : pairs) take(pair.r, pair.s);
    });
  }

  void run_batches(prepared_join& part, const join_plan& plan, pair_consumer consumer) {
    work_.report.pairs +=
        plan.run(part, &consumer, [&](double share) { work_.gate.report(done_ + (1 - done_) * share * step); });
    done_ += (1 - done_) * step;
  }

 private:
  static constexpr double step =
      0.125;  // The number of joins is not known, so each gets this much of the progress left.

  prepared_join& work_;
  options how_;
  numbered_sets all_;
  numbered_loader loader_;
  double done_ = 0;
};

}  // namespace setjoin::detail
