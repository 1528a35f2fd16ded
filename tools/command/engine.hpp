// The command's calls of the library.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include <setjoin/mapreduce/stats.hpp>
#include <setjoin/match.hpp>

#include "command_call.hpp"
#include "inputs.hpp"

namespace setjoin::command {

struct job {
  const command_call& call;
  const inputs& data;
  std::function<bool(double)> progress;
};

/// Returns false to stop the join.
using match_taker = std::function<bool(const match&)>;

/// With no taker, the pairs are only counted.
mapreduce::stats find_pairs(const job& work, const match_taker& take);

std::vector<match> find_best(const job& work, stats& ran);

/// At most one for each record of R, by r.
std::vector<match> find_matches(const job& work, stats& ran);

std::vector<std::size_t> find_groups(const job& work, stats& ran);

}  // namespace setjoin::command
