// Joins with an index as S: by a query for each set of R, or, where those would cost more, by a plain join of the ids.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/index/index_core.hpp"
#include "setjoin/detail/index/rank_index.hpp"
#include "setjoin/detail/join/find_best.hpp"
#include "setjoin/detail/join/run_join.hpp"
#include "setjoin/detail/parallel/caller_gate.hpp"

namespace setjoin::detail {

class index_join {
 public:
  index_join(const index_core& index, index_request& call, const query_goal& asked)
      : index_(index), call_(call), asked_(asked), gate_(call.given.progress) {}

  stats run(pair_output output) {
    const bool by_queries = call_.given.method == method::automatic && queries_are_cheaper();
    return by_queries ? run_queries(output) : run_plain_join(output);
  }

 private:
  [[nodiscard]] query_set query_at(std::size_t r) const noexcept { return {call_.r[r], 0, call_.universe}; }

  /// A plain join pays to prepare both sides, and then takes less time for each set of R. The sample stays small
  /// beside either way. The costs are in about nanoseconds.
  bool queries_are_cheaper() {
    constexpr std::size_t most_samples = 64;
    constexpr std::size_t least_stride = 16;
    constexpr double cost_of_preparing_a_token = 2.5;
    constexpr double cost_of_cache_misses = 250;  // Of a query, beyond the work that it counts.
    const std::size_t samples = std::min(most_samples, call_.r.size() / least_stride);
    if (samples == 0) return true;
    const std::size_t stride = call_.r.size() / samples;
    double left = cost_of_preparing_a_token * static_cast<double>(index_.live_weight()) / static_cast<double>(stride);
    index_.with_searcher([&](index_searcher& searcher) {
      for (std::size_t i = 0; i < samples && left > 0; ++i) {
        const query_set set = query_at(i * stride + stride / 2);
        searcher.search(index_, set, asked_);
        left -=
            searcher.cost() + cost_of_cache_misses - cost_of_preparing_a_token * static_cast<double>(set.ids.size());
      }
    });
    return left > 0;
  }

  /// Calls `take(chunk, pairs, is_last)` after each query of a chunk, with those of the chunk's pairs that it has left.
  void query_all(const chunking& cut, function_ref<void(std::size_t, buffer<match>&, bool)> take) {
    std::atomic<std::size_t> done = 0;
    gate_.run([&] {
      call_.runner.for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) {
        buffer<neighbor> found;
        buffer<match> pairs;
        index_.with_searcher([&](index_searcher& searcher) {
          for (std::size_t r = cut.first(chunk), end = cut.end(chunk); r < end; ++r) {
            match_list& matches = searcher.search(index_, query_at(r), asked_);
            found.reset(matches.count());
            matches.finish(found.data());
            for (const neighbor& each : found) pairs.push_back({r, each.s, each.overlap, each.score});
            take(chunk, pairs, r + 1 == end);
            gate_.report(static_cast<double>(++done) / static_cast<double>(call_.r.size()));
          }
        });
      });
    });
  }

  std::uint64_t collect(const chunking& cut, room_for<match> room) {
    auto found = object_array<buffer<match>>::of(cut.count);
    query_all(cut, [&](std::size_t chunk, buffer<match>& pairs, bool is_last) {
      if (is_last) found[chunk] = std::move(pairs);
    });
    std::size_t total = 0;
    for (const buffer<match>& pairs : found) total += pairs.size();
    match* next = room(total);
    for (const buffer<match>& pairs : found) next = std::copy(pairs.begin(), pairs.end(), next);
    return total;
  }

  /// With no sink it only counts.
  std::uint64_t stream(const chunking& cut, const batch_sink* sink) {
    constexpr std::size_t batch = 1024;
    std::uint64_t delivered = 0;
    query_all(cut, [&](std::size_t /*chunk*/, buffer<match>& pairs, bool is_last) {
      if (pairs.size() < (is_last ? 1 : batch)) return;
      gate_.enter([&] {
        if (sink == nullptr) delivered += pairs.size();
        return sink == nullptr || (*sink)(pairs.span(), delivered);
      });
      pairs.clear();
    });
    return delivered;
  }

  stats run_queries(pair_output output) {
    constexpr std::size_t queries_per_task = 8;
    const chunking cut = call_.runner.chunks(call_.r.size(), queries_per_task);
    stats report;
    report.method = method::lfvt;
    report.isa = kernels_for(asked_.kernels).which;
    report.threads = call_.runner.size();
    report.prepare_seconds = call_.watch.lap();
    report.pairs = output.sorted != nullptr ? collect(cut, *output.sorted) : stream(cut, output.sink);
    report.probe_seconds = call_.watch.lap();
    return report;
  }

  stats run_plain_join(pair_output output) {
    prepared_join work(call_.watch, call_.runner, call_.given,
                       rank_with_index(call_, kernels_for(asked_.kernels), index_));
    if (asked_.ranked) {
      find_best(work, asked_.policy, asked_.k, *output.sorted);
    } else {
      deliver_join(work, asked_.policy, output);
    }
    return work.report;
  }

  const index_core& index_;
  index_request& call_;
  const query_goal& asked_;
  caller_gate gate_;
};

}  // namespace setjoin::detail
