// The definitions of what entry_points.hpp declares.
#include <algorithm>
#include <vector>

#include "setjoin/detail/mapreduce/local_job.hpp"
#include "setjoin/detail/mapreduce/planner.hpp"

namespace setjoin::detail {

SETJOIN_ENGINE job_report answer_job(join_request& call, const job_shape& shape, pair_output output,
                                     mapreduce::reducer* reducers) {
  return local_job(call, shape, {reducers, shape.reducers}).run(output);
}

SETJOIN_ENGINE void answer_plan(const mapreduce::histogram& r, const mapreduce::histogram& s, const job_shape& shape,
                                mapreduce::reducer* reducers) {
  const size_totals r_totals(r);
  const size_totals s_totals(s);
  const std::vector shares = shape.partition == mapreduce::partition::prefix
                                 ? even_shares(r_totals, s_totals, shape)
                                 : expected_shares(make_job_plan(r_totals, s_totals, shape), r_totals, s_totals);
  std::copy(shares.begin(), shares.end(), reducers);
}

}  // namespace setjoin::detail
