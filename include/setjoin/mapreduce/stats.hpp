// What a MapReduce job reports.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <cstdint>
#include <vector>

#include "setjoin/mapreduce/options.hpp"
#include "setjoin/options.hpp"

namespace setjoin::mapreduce {

/// One reducer's part in a job. For an idle reducer every member is 0.
///
/// With the partition `prefix`, the sizes, sets and tokens are those of the whole sets that it got in any round, and in
/// a self-join all count as S. Its load is the bytes that it got, plus its comparisons at their worth in bytes.
struct reducer {
  std::size_t min_size = 0;  ///< The range of sizes that its share of S comes from.
  std::size_t max_size = 0;
  std::uint64_t r_sets = 0;  ///< The sets that probe its share.
  std::uint64_t s_sets = 0;  ///< Its share.
  std::uint64_t r_tokens = 0;
  std::uint64_t s_tokens = 0;
  double estimated_load = 0;  ///< By the paper's load equation: a whole number, exact up to 2^53.
  double seconds = 0;
};

/// What a job did. `method` is that of the slowest reducer, since `automatic` chooses for each.
/// `prepare_seconds` covers planning, mapping and shuffling. The time that the reducers took together is
/// divided between `build_seconds` and `probe_seconds` as they spent it.
struct stats : setjoin::stats {
  std::vector<reducer> reducers;
  /// What a cluster would move: for each copy of a set, 4 bytes for its position and 4 for each token. With `prefix`,
  /// also the keys, signatures and addresses of all its rounds.
  std::uint64_t shuffled_bytes = 0;
  /// The partition that ran, unless that is `prefix` and the planner estimated `balanced` to cost less.
  partition advised = partition::balanced;
};

}  // namespace setjoin::mapreduce

#include "setjoin/detail/support/restore_macros.inl"
