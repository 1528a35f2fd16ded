// The library's public calls behind plain functions, so that the many tests which use them compile the engine once.
#pragma once

#include <cstddef>
#include <functional>
#include <setjoin/setjoin.hpp>
#include <vector>

#include "oracle.hpp"

namespace testing {

using matches = std::vector<setjoin::match>;
using any_sink = std::function<bool(const setjoin::match&)>;

// A self-join if `s` is null.
struct problem {
  const oracle::collection* r;
  const oracle::collection* s;
  oracle::measure measure;
  std::size_t packed_bytes = 0;  // Unless 0, joins, best and groups get the sets as packed bits, so many bytes each.
};

matches collect(const problem& input, const setjoin::options& options = {});
setjoin::stats stream(const problem& input, const any_sink& sink, const setjoin::options& options = {});
setjoin::stats count(const problem& input, const setjoin::options& options = {});
matches best(const problem& input, std::size_t k, const setjoin::options& options = {}, setjoin::stats* ran = nullptr);
std::vector<std::size_t> groups(const problem& input, const setjoin::options& options = {},
                                setjoin::stats* ran = nullptr);

matches dropped(const problem& input, setjoin::keep order, const setjoin::options& options = {});
matches one_to_one(const problem& input, const setjoin::options& options = {});

// Builds a tree over S (`kind` is fvt, lfvt for a plain one, or automatic for an accelerated lfvt) and asks it about
// each set of R in turn.
matches probe_each(const problem& input, setjoin::method kind);
matches top_k_each(const problem& input, setjoin::method kind, std::size_t k);

}  // namespace testing
