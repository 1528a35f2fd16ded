// Running a prepared join with the method that was asked for, or the best one.
#pragma once

#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/choice/choose_method.hpp"
#include "setjoin/detail/join/counted/counted_join.hpp"
#include "setjoin/detail/join/deliver_pairs.hpp"
#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/detail/join/pruned/pruned_join.hpp"
#include "setjoin/detail/join/published/published_join.hpp"
#include "setjoin/detail/join/sliced/sliced_join.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/options.hpp"

namespace setjoin::detail {

/// A join with its method chosen, but nothing built yet.
class join_plan {
 public:
  join_plan(const prepared_join& work, policy_ref policy, method wanted) : policy_(policy), choice_{wanted} {
    if (wanted == method::fvt || wanted == method::lfvt) return;
    if (wanted == method::counted) {
      const bool triangular = work.input.self && policy.symmetric();
      choice_.frequent = counted_estimate(work.kernels, work.input, policy, triangular).frequent();
      return;
    }
    plan_passes(work.runner, work.input, policy, passes_);
    if (wanted != method::sliced) choice_ = choose_method(work.kernels, work.input, passes_, wanted);
  }

  /// For `counted` or a published method, with its settings given.
  join_plan(policy_ref policy, const method_choice& choice) : policy_(policy), choice_(choice) {}

  /// It has estimates only if the method that was wanted is `pruned` or `automatic`.
  [[nodiscard]] const method_choice& choice() const noexcept { return choice_; }

  /// Returns the number of pairs. With no consumer it only counts them.
  std::uint64_t run(prepared_join& work, const pair_consumer* consumer, function_ref<void(double)> report) const {
    object_array<pair_writer> writers(work.runner.size());
    for (unsigned worker = 0; worker < work.runner.size(); ++worker) {
      writers.emplace_back(policy_, work.input.self && policy_.symmetric(), consumer, worker);
    }
    work.report.method = choice_.which;
    find_pairs(work, {work.runner, writers.data(), report});
    std::uint64_t pairs = 0;
    for (pair_writer& writer : writers) {
      writer.flush();
      pairs += writer.count();
    }
    work.report.probe_seconds += work.watch.lap();
    return pairs;
  }

 private:
  void find_pairs(prepared_join& work, const probe_context& context) const {
    const auto run = [&](auto&& built) {
      work.report.build_seconds += work.watch.lap();
      built.run(context);
    };
    switch (choice_.which) {
      case method::pruned:
        return run(pruned_join(work.runner, work.kernels, work.input, passes_, choice_.pruned));
      case method::sliced:
        return run(sliced_join(work.runner, work.kernels, work.input, passes_));
      case method::counted:
        return run(counted_join(work.runner, work.kernels, work.input, policy_, choice_.frequent));
      default:
        return run(published_join(work.input, policy_, choice_.which));
    }
  }

  policy_ref policy_;
  join_passes passes_{2};
  method_choice choice_;
};

/// Returns the number of pairs. With no consumer it only counts them.
inline std::uint64_t run_join(prepared_join& work, policy_ref policy, const pair_consumer* consumer) {
  work.gate.run([&] {
    const join_plan plan(work, policy, work.report.method);
    work.report.pairs = plan.run(work, consumer, [&](double share) { work.gate.report(share); });
  });
  work.report.probe_seconds += work.watch.lap();
  return work.report.pairs;
}

inline void deliver_join(prepared_join& work, policy_ref policy, pair_output output) {
  work.report.pairs = deliver_pairs(work.runner, work.gate, work.input.r_positions, output,
                                    [&](const pair_consumer* consumer) { return run_join(work, policy, consumer); });
}

}  // namespace setjoin::detail
