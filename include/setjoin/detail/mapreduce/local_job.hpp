// The in-process job: plan, map, shuffle and reduce.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <utility>

#include "setjoin/detail/join/deliver_pairs.hpp"
#include "setjoin/detail/mapreduce/pair_batcher.hpp"
#include "setjoin/detail/mapreduce/planner.hpp"
#include "setjoin/detail/mapreduce/prefix/local_rounds.hpp"
#include "setjoin/detail/mapreduce/share_reducer.hpp"
#include "setjoin/detail/mapreduce/shuffle.hpp"
#include "setjoin/detail/parallel/caller_gate.hpp"
#include "setjoin/detail/sets/encode.hpp"
#include "setjoin/detail/support/function_ref.hpp"
#include "setjoin/detail/support/ordered_key.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/support/stopwatch.hpp"
#include "setjoin/mapreduce/options.hpp"
#include "setjoin/mapreduce/stats.hpp"

namespace setjoin::detail {

inline size_totals count_sizes(std::span<const set_view> sets, weight_table weights) {
  std::array<std::uint64_t, 256> of_short{};  // For a short set, a look-up in the map takes a fair part of the job.
  mapreduce::histogram counts;
  for (const set_view set : sets) {
    const std::size_t size = checked_size(weights, set);
    ++(size < of_short.size() ? of_short[size] : counts[size]);
  }
  for (std::size_t size = 0; size < of_short.size(); ++size) counts[size] = of_short[size];
  return size_totals(counts);
}

using placed_sets = named_sets<std::span<const std::uint32_t>>;

/// The sets at these positions. Adds their number and their tokens to the two totals.
inline placed_sets gather_sets(std::span<const set_view> all, std::span<const std::uint32_t> positions,
                               std::uint64_t& sets, std::uint64_t& tokens) {
  placed_sets gathered{{}, positions};
  gathered.sets.reserve(positions.size());
  for (const std::uint32_t position : positions) tokens += gathered.sets.emplace_back(all[position]).size();
  sets += positions.size();
  return gathered;
}

/// One run of a job.
class local_job {
 public:
  local_job(join_request& call, const job_shape& shape, std::span<mapreduce::reducer> reducers)
      : watch_(call.watch),
        runner_(call.runner),
        shape_(shape),
        each_{.threads = 1, .method = call.given.method, .isa = call.kernels.which},
        gate_(call.given.progress),
        input_(runner_, std::move(call.sets)),
        reducers_(reducers) {}

  /// Call it once.
  job_report run(pair_output output) {
    report_.pairs = deliver_pairs(runner_, gate_, input_.r.size(), output,
                                  [&](const pair_consumer* consumer) { return find_pairs(consumer); });
    return report_;
  }

 private:
  std::span<const set_view> s() const { return shape_.self_join ? input_.r : input_.s; }

  void check_promise() {
    std::array<std::size_t, 2> largest{};
    std::size_t tokens = 0;
    for (std::size_t side = 0; side < 2 && !shape_.policy.is_trusted(); ++side) {
      for (const set_view set : side == 0 ? input_.r : s()) {
        largest[side] = std::max<std::size_t>(largest[side], checked_size(input_.weights, set));
        tokens += set.size();
      }
    }
    shape_.policy = checked(shape_.policy, largest[0], largest[1], tokens, false);
  }

  /// With no consumer it only counts.
  std::uint64_t find_pairs(const pair_consumer* consumer) {
    check_promise();
    joins_.assign(shape_.reducers, {});
    const size_totals r_sizes = count_sizes(input_.r, input_.weights);
    const size_totals s_sizes = shape_.self_join ? r_sizes : count_sizes(input_.s, input_.weights);
    report_.advised = shape_.partition;
    shape_.partition == mapreduce::partition::prefix ? run_by_prefix(r_sizes, s_sizes, consumer)
                                                     : run_by_size(r_sizes, s_sizes, consumer);
    summarise(watch_.lap());
    return report_.pairs;
  }

  void run_by_prefix(const size_totals& r_sizes, const size_totals& s_sizes, const pair_consumer* consumer) {
    local_rounds rounds(runner_, shape_, input_, each_, gate_, reducers_, joins_.data());
    gate_.run([&] {
      report_.advised = rounds.map(r_sizes, s_sizes).cheaper();
      report_.prepare_seconds = watch_.lap();
      rounds.reduce(consumer);
    });
    report_.shuffled_bytes = rounds.shuffled_bytes();
  }

  void run_by_size(const size_totals& r_sizes, const size_totals& s_sizes, const pair_consumer* consumer) {
    plan_ = make_job_plan(r_sizes, s_sizes, shape_);
    const shuffled_sets r_sent(runner_, map_r(runner_, plan_, input_.r, input_.weights), plan_.busy_reducers());
    const shuffled_sets s_sent(runner_, map_s(runner_, plan_, s(), input_.weights), plan_.busy_reducers());
    const buffer<std::size_t> order = prepare_reducers();
    report_.prepare_seconds = watch_.lap();

    gate_.run([&] {
      runner_.for_each(order.size(), [&](std::size_t turn, unsigned worker) {
        const std::size_t reducer = order[turn];
        reduce(reducer, r_sent.of(reducer), s_sent.of(plan_.row_of(reducer).first_reducer), consumer, worker);
      });
    });
    for (const mapreduce::reducer& each : reducers_)
      report_.shuffled_bytes += sizeof(std::uint32_t) * (each.r_sets + each.r_tokens + each.s_sets + each.s_tokens);
  }

  /// Returns the busy reducers, heaviest first, so that the threads finish together.
  buffer<std::size_t> prepare_reducers() {
    buffer<std::size_t> order(plan_.busy_reducers());
    std::iota(order.begin(), order.end(), std::size_t{0});
    for (const std::size_t reducer : order) {
      const plan_row& row = plan_.row_of(reducer);
      reducers_[reducer] = {.min_size = row.s_sizes.min, .max_size = row.s_sizes.max, .estimated_load = row.load};
      total_load_ += row.load;
    }
    radix_sort(order.data(), order.size(),
               [&](std::size_t reducer) { return ~ordered_key(reducers_[reducer].estimated_load); });
    return order;
  }

  void reduce(std::size_t reducer, std::span<const std::uint32_t> r_positions,
              std::span<const std::uint32_t> s_positions, const pair_consumer* consumer, unsigned worker) {
    stopwatch watch;
    mapreduce::reducer& entry = reducers_[reducer];
    const placed_sets batch = gather_sets(input_.r, r_positions, entry.r_sets, entry.r_tokens);
    const share_reducer share(shape_.policy, plan_.pairing, gather_sets(s(), s_positions, entry.s_sets, entry.s_tokens),
                              input_.weights);
    const bool joins_own = plan_.joins_own_share(reducer);
    const double own_tokens = joins_own ? static_cast<double>(entry.s_tokens) / 2 : 0;
    const double own_load = entry.estimated_load * own_tokens / (own_tokens + static_cast<double>(entry.r_tokens) + 1);

    const auto join_all = [&](auto& report) {
      if (!batch.sets.empty())
        add(joins_[reducer], share.join_batch(batch, report, options_for(entry.estimated_load - own_load)));
      if (joins_own) add(joins_[reducer], share.join_own(report, options_for(own_load)));
    };
    if (consumer == nullptr) {
      join_all(discard);
    } else {
      pair_batcher batcher(*consumer, worker);
      join_all(batcher);
      batcher.flush();
    }
    entry.seconds = watch.lap();
  }

  /// For a join that stands for so much of the job's load. Its progress is also how it learns that the job has ended.
  options options_for(double load) {
    options how = each_;
    how.progress = [this, weight = load / total_load_, before = 0.0](double share) mutable {
      const double step = weight * (share - std::exchange(before, share));
      gate_.report(done_.fetch_add(step, std::memory_order_relaxed) + step);
      return true;
    };
    return how;
  }

  static void add(stats& total, const stats& ran) {
    total.method = ran.method;
    total.pairs += ran.pairs;
    total.build_seconds += ran.prepare_seconds + ran.build_seconds;
    total.probe_seconds += ran.probe_seconds;
  }

  void summarise(double reduce_seconds) {
    report_.method = each_.method == method::automatic ? method::pruned : each_.method;  // If no reducer joined.
    report_.isa = each_.isa;
    report_.threads = runner_.size();
    stats total;
    double slowest = 0;
    for (std::size_t reducer = 0; reducer < joins_.size(); ++reducer) {
      const mapreduce::reducer& entry = reducers_[reducer];
      add(total, joins_[reducer]);
      if (joins_[reducer].method == method::automatic || entry.seconds < slowest) continue;
      slowest = entry.seconds;
      report_.method = joins_[reducer].method;
    }
    report_.pairs = total.pairs;
    const double spent = total.build_seconds + total.probe_seconds;
    report_.build_seconds = spent > 0 ? reduce_seconds * (total.build_seconds / spent) : 0;
    report_.probe_seconds = reduce_seconds - report_.build_seconds;
  }

  stopwatch watch_;
  task_runner runner_;
  job_shape shape_;
  options each_;  ///< The options for each reducer's joins.
  caller_gate gate_;
  encoded_sets input_;
  job_plan plan_;
  std::span<mapreduce::reducer> reducers_;
  job_report report_;
  buffer<stats> joins_;  ///< The sum of each reducer's.
  double total_load_ = 0;
  std::atomic<double> done_ = 0;
};

}  // namespace setjoin::detail
