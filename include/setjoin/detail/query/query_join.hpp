// The two ways to join R with an index: by a query for each of its sets, or as a plain join of the ids.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/find_best.hpp"
#include "setjoin/detail/join/run_join.hpp"
#include "setjoin/detail/query/query.hpp"

namespace setjoin::detail {

class query_join {
 public:
  /// Answers one query. The matches last until the next.
  using searcher = function_ref<std::span<const neighbor>(query_set)>;
  /// Runs a stretch of the queries with a searcher.
  using searches = function_ref<void(searcher)>;
  /// Hands a searcher that no other thread has to its argument.
  using lender = function_ref<void(searches)>;

  query_join(index_request& call, const query_goal& goal, method reported) : call_(call), gate_(call.given.progress) {
    report_.method = reported;
    report_.isa = kernels_for(goal.kernels).which;
    report_.threads = call.runner.size();
    report_.prepare_seconds = call.watch.lap();
  }

  stats run(pair_output output, lender lend) {
    constexpr std::size_t queries_per_task = 8;
    const chunking cut = call_.runner.chunks(call_.r.size(), queries_per_task);
    report_.pairs = output.sorted != nullptr ? collect(cut, lend, *output.sorted) : stream(cut, lend, output.sink);
    report_.probe_seconds = call_.watch.lap();
    return report_;
  }

 private:
  /// After each query of a chunk, calls `take(chunk, pairs, is_last)` with the chunk's pairs that `take` has not
  /// removed.
  void query_all(const chunking& cut, lender lend, function_ref<void(std::size_t, buffer<match>&, bool)> take) {
    std::atomic<std::size_t> done = 0;
    gate_.run([&] {
      call_.runner.for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) {
        buffer<match> pairs;
        lend([&](searcher search) {
          for (std::size_t r = cut.first(chunk), end = cut.end(chunk); r < end; ++r) {
            for (const neighbor& each : search({call_.r[r], 0, call_.universe}))
              pairs.push_back({r, each.s, each.overlap, each.score});
            take(chunk, pairs, r + 1 == end);
            gate_.report(static_cast<double>(++done) / static_cast<double>(call_.r.size()));
          }
        });
      });
    });
  }

  std::uint64_t collect(const chunking& cut, lender lend, room_for<match> room) {
    auto found = object_array<buffer<match>>::of(cut.count);
    query_all(cut, lend, [&](std::size_t chunk, buffer<match>& pairs, bool is_last) {
      if (is_last) found[chunk] = std::move(pairs);
    });
    std::size_t total = 0;
    for (const buffer<match>& pairs : found) total += pairs.size();
    match* next = room(total);
    for (const buffer<match>& pairs : found) next = std::copy(pairs.begin(), pairs.end(), next);
    return total;
  }

  /// With no sink it only counts.
  std::uint64_t stream(const chunking& cut, lender lend, const batch_sink* sink) {
    constexpr std::size_t batch = 1024;
    std::uint64_t delivered = 0;
    query_all(cut, lend, [&](std::size_t /*chunk*/, buffer<match>& pairs, bool is_last) {
      if (pairs.size() < (is_last ? 1 : batch)) return;
      gate_.enter([&] {
        if (sink == nullptr) delivered += pairs.size();
        return sink == nullptr || (*sink)(pairs.span(), delivered);
      });
      pairs.clear();
    });
    return delivered;
  }

  index_request& call_;
  caller_gate gate_;
  stats report_;
};

/// R as a plain join takes it. It raises `universe` past the ids of the tokens that the index lacks.
inline numbered_side numbered_queries(const index_request& call, std::size_t& universe) {
  numbered_side r;
  r.sets = call.r;
  universe = call.universe;
  for (const set_view set : call.r) {
    r.tokens += set.size();
    universe = std::max(universe, call.universe + set.size());
  }
  check_limit(universe, max_elements, "distinct tokens");
  return r;
}

inline stats join_ranked(index_request& call, ranked_input input, const query_goal& goal, pair_output output) {
  prepared_join work(call.watch, call.runner, call.given, std::move(input));
  const policy_ref policy = checked_for(work.input, goal.policy, goal.ranked);
  goal.ranked ? find_best(work, policy, goal.k, *output.sorted) : deliver_join(work, policy, output);
  return work.report;
}

}  // namespace setjoin::detail
