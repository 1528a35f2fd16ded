// The entry points of the planner and of the in-process job (see linkage.hpp).
#pragma once

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/mapreduce/job_shape.hpp"
#include "setjoin/detail/support/linkage.hpp"
#include "setjoin/mapreduce/options.hpp"
#include "setjoin/mapreduce/stats.hpp"

namespace setjoin::detail {

// Both fill in the shape's number of `reducers`, which come as idle ones.

SETJOIN_ENGINE job_report answer_job(join_request& call, const job_shape& shape, pair_output output,
                                     mapreduce::reducer* reducers);

SETJOIN_ENGINE void answer_plan(const mapreduce::histogram& r, const mapreduce::histogram& s, const job_shape& shape,
                                mapreduce::reducer* reducers);

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/mapreduce/entry_points.inl"
#endif
