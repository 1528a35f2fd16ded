// The settings of a MapReduce job.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>

#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/mapreduce/options.hpp"

namespace setjoin::detail {

inline std::size_t checked_reducers(std::size_t reducers) {
  if (reducers == 0) throw std::invalid_argument("setjoin: a plan needs at least 1 reducer");
  check_limit(reducers, mapreduce::max_reducers, "reducers");
  return reducers;
}

/// What a plan is made for, apart from the data.
struct job_shape {
  policy_ref policy;
  bool self_join;
  std::size_t reducers;
  mapreduce::partition partition;
};

/// mapreduce::stats, without its reducers.
struct job_report : stats {
  std::uint64_t shuffled_bytes = 0;
  mapreduce::partition advised{};
};

}  // namespace setjoin::detail
