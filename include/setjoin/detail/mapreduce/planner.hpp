// From two histograms of sizes to a plan.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "setjoin/detail/mapreduce/balanced_partitioner.hpp"
#include "setjoin/detail/mapreduce/job_plan.hpp"
#include "setjoin/detail/mapreduce/job_shape.hpp"
#include "setjoin/detail/mapreduce/load_model.hpp"
#include "setjoin/detail/mapreduce/load_partitioner.hpp"
#include "setjoin/detail/mapreduce/size_totals.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/mapreduce/options.hpp"
#include "setjoin/mapreduce/stats.hpp"

namespace setjoin::detail {

/// A plan that has no rows yet.
inline job_plan empty_plan(const job_shape& job) {
  checked_reducers(job.reducers);
  if (!job.self_join) return {pairing::two_sides, job.reducers};
  if (!job.policy.symmetric()) return {pairing::ordered, job.reducers};
  return {job.partition == mapreduce::partition::hash ? pairing::mirrored : pairing::triangular, job.reducers};
}

/// Appends a row that lies after those of the plan, deriving its `r_sizes` and its `first_reducer`.
inline void add_row(job_plan& plan, policy_ref policy, plan_row row) {
  row.r_sizes = reaching_sizes(policy, row.s_sizes);
  if (plan.pairing == pairing::triangular) row.r_sizes.max = row.s_sizes.min;
  row.first_reducer = plan.busy_reducers();
  plan.rows.push_back(row);
}

/// The share of R for a row's first reducer: an even one, less the worth of any pairs within the row.
inline double first_column_share(const workload& work, std::size_t columns) {
  const double even = 1 / static_cast<double>(columns);
  const double crossing = work.r * work.s;
  return crossing > 0 ? even - (1 - even) * work.own_pairs() / crossing : even;
}

/// The paper's baseline: all of S on every reducer, and R dealt evenly.
inline std::vector<allotment> partition_by_hash(const load_model& model, std::size_t reducers) {
  allotment all{.first = 0, .last = model.size_count(), .reducers = reducers};
  all.load = model.work(all).load(reducers);
  return {all};
}

inline std::vector<allotment> allot_sizes(const load_model& model, const job_shape& job) {
  if (model.size_count() == 0) return {};
  switch (job.partition) {
    case mapreduce::partition::load:
      return partition_by_load(model, job.reducers);
    case mapreduce::partition::balanced:
      return partition_balanced(model, job.reducers);
    case mapreduce::partition::hash:
      return partition_by_hash(model, job.reducers);
    case mapreduce::partition::prefix:
      break;
  }
  throw std::invalid_argument("setjoin: the partition must be load, balanced, hash or prefix");
}

/// Plans a job that divides S by size. For a self-join, `r` and `s` are the same.
inline job_plan make_job_plan(const size_totals& r, const size_totals& s, const job_shape& job) {
  job_plan plan = empty_plan(job);
  const load_model model(r, s, job.policy, plan.pairing == pairing::triangular);
  for (const allotment& part : allot_sizes(model, job)) {
    add_row(plan, job.policy,
            {.s_sizes = model.sizes(part.first, part.last),
             .begin_key = key_at(part.from),
             .end_key = key_at(part.to),
             .columns = part.reducers,
             .first_column_end = key_at(first_column_share(model.work(part), part.reducers)),
             .load = std::ceil(part.load)});
  }
  return plan;
}

/// How many sets or tokens are expected between two cuts, if the keys spread the sets evenly.
inline double expected_between(const size_totals& totals, std::int64_t size_totals::amount::* unit, size_cut begin,
                               size_cut end) {
  const auto within = [&](std::size_t min, std::size_t max) {
    return static_cast<double>(totals.within({static_cast<std::uint32_t>(min), static_cast<std::uint32_t>(max)}).*unit);
  };
  return within(begin.first, end.first) - share_below(begin.second) * within(begin.first, begin.first) -
         (1 - share_below(end.second)) * within(end.first, end.first);
}

inline std::vector<mapreduce::reducer> expected_shares(const job_plan& plan, const size_totals& r,
                                                       const size_totals& s) {
  const auto whole = [](double count) { return static_cast<std::uint64_t>(std::round(std::max(count, 0.0))); };
  std::vector<mapreduce::reducer> reducers(plan.reducers);
  for (std::size_t index = 0; index < plan.busy_reducers(); ++index) {
    const plan_row& row = plan.row_of(index);
    const size_cut r_end = plan.pairing == pairing::triangular ? row.begin() : size_cut{row.r_sizes.max, key_count};
    const auto of_r = [&](auto unit) {
      return whole(expected_between(r, unit, {row.r_sizes.min, 0}, r_end) * row.column_share(index));
    };
    const auto of_s = [&](auto unit) { return whole(expected_between(s, unit, row.begin(), row.end())); };
    reducers[index] = {.min_size = row.s_sizes.min,
                       .max_size = row.s_sizes.max,
                       .r_sets = of_r(&size_totals::amount::sets),
                       .s_sets = of_s(&size_totals::amount::sets),
                       .r_tokens = of_r(&size_totals::amount::tokens),
                       .s_tokens = of_s(&size_totals::amount::tokens),
                       .estimated_load = row.load};
  }
  return reducers;
}

/// What sizes alone tell of the partition `prefix`: every set goes to one reducer at least, which its name picks.
inline std::vector<mapreduce::reducer> even_shares(const size_totals& r, const size_totals& s, const job_shape& job) {
  if (r.sizes().empty() || s.sizes().empty()) return std::vector<mapreduce::reducer>(job.reducers);
  const size_totals::amount of_r = job.self_join ? size_totals::amount{} : r.up_to(max_set_size);
  const size_totals::amount of_s = s.up_to(max_set_size);
  const auto part = [&](std::int64_t count) {
    return (static_cast<std::uint64_t>(count) + job.reducers - 1) / job.reducers;
  };
  mapreduce::reducer share{std::min(r.sizes().front(), s.sizes().front()),
                           std::max(r.sizes().back(), s.sizes().back()),
                           part(of_r.sets),
                           part(of_s.sets),
                           part(of_r.tokens),
                           part(of_s.tokens)};
  for (const std::uint64_t words : {share.r_sets, share.s_sets, share.r_tokens, share.s_tokens})
    share.estimated_load += sizeof(std::uint32_t) * static_cast<double>(words);
  std::vector<mapreduce::reducer> reducers(job.reducers, share);
  return reducers;
}

}  // namespace setjoin::detail
