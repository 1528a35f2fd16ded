// What an index's core is asked.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/stopwatch.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/options.hpp"

namespace setjoin::detail {

/// How a segment keeps its elements' paths: each as a list of its own, as an LFVT, or as an FVT.
enum class path_form : std::uint8_t { lists, linear, nodes };

/// The ways to answer a query, which all give the same answer. Only tests and benchmarks force one.
enum class strategy : std::uint8_t { automatic, count, rarest_paths, bit_rows };

/// What a query wants: all matches by position, or the best `k`, best first.
struct query_goal {
  policy_ref policy;
  bool ranked = false;
  std::size_t k = std::numeric_limits<std::size_t>::max();
  strategy way = strategy::automatic;
  isa kernels = isa::automatic;
};

struct query_set {
  set_view ids;              ///< May repeat. An id from `universe` on must not, and stands for a token that no set has.
  std::size_t unknown = 0;   ///< Further such tokens.
  std::size_t universe = 0;  ///< The size of the dictionary.
};

/// R, for a join with an index.
struct index_request {
  stopwatch watch;
  task_runner runner;
  const options& given;
  /// The tokens that the index lacks are numbered anew in each set, from `universe` on, and do not repeat there.
  std::span<const set_view> r;
  std::size_t universe = 0;  ///< The size of the dictionary.
};

}  // namespace setjoin::detail
