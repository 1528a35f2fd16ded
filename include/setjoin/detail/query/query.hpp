// What an index is asked, once its tokens are ids.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// The ways to search a segment, which all give the same answer. Only tests and benchmarks force one.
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

/// Gets a query's matches in their order. They last until it returns.
using neighbor_taker = function_ref<void(std::span<const neighbor>)>;

/// Sets of ids that any number of threads can search at once: one of the paper's trees, or an index's core.
class searchable_sets {
 public:
  searchable_sets() = default;
  searchable_sets(const searchable_sets&) = delete;
  searchable_sets& operator=(const searchable_sets&) = delete;
  virtual ~searchable_sets() = default;

  virtual void search(query_set set, const query_goal& goal, neighbor_taker take) const = 0;

  /// A ranked goal needs `output.sorted`.
  virtual stats join(index_request& call, const query_goal& goal, pair_output output) const = 0;
};

}  // namespace setjoin::detail
