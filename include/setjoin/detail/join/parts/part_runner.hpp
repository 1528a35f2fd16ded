// Answering a call part by part.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>

#include "setjoin/detail/join/parts/block_order.hpp"
#include "setjoin/detail/join/parts/source_loader.hpp"
#include "setjoin/detail/join/prepared_join.hpp"

namespace setjoin::detail {

/// Adds what `more` took to `sum`, as `share` of the time by the wall clock. The first method stands.
inline void add_stats(stats& sum, const stats& more, double share = 1) {
  if (sum.method == method::automatic) sum.method = more.method;
  sum.isa = more.isa;
  sum.threads = std::max(sum.threads, more.threads);
  sum.pairs += more.pairs;
  sum.prepare_seconds += share * more.prepare_seconds;
  sum.build_seconds += share * more.build_seconds;
  sum.probe_seconds += share * more.probe_seconds;
}

/// One part, as the function that answers it gets it.
struct loaded_part {
  join_request& call;
  const join_part& sets;
  unsigned first_worker;  ///< Added to the number of one of its workers, this gives one that no other part has now.
};

/// Each large part gets all threads in turn, and the others get one thread each.
class part_runner {
 public:
  /// Several threads may call it at once.
  using part_answerer = function_ref<stats(loaded_part)>;

  caller_gate gate;

  explicit part_runner(join_request& call) : gate(call.given.progress), call_(call) {}

  /// Call it once, for a call that has blocks. It leaves its report in `total` even if the gate ends it early.
  void run(stats& total, part_answerer answer) {
    constexpr std::size_t tokens_per_part = 16384;  // With fewer, the engine's cost for each call would show.
    numbered_sets& whole = call_.sets;
    fix_weights(whole);
    const token_source* const source = call_.source.get();
    const set_view sizes = call_.blocks.sizes.span();
    const block_order order(call_.blocks, source != nullptr ? source->self : whole.self,
                            [&](std::size_t side, std::uint32_t set) {
                              return sizes.empty() ? (side == 0 ? whole.r : whole.s).sets[set].size()
                                                   : sizes[set + side * call_.blocks.of_set[0].size()];
                            });
    const buffer<block_range> ranges = order.ranges(tokens_per_part);
    for (const block_range range : ranges) tokens_ += range.tokens;
    total = {call_.given.method, call_.kernels.which, call_.runner.size(), 0, call_.watch.lap()};

    per_worker<numbered_loader> from_ids(call_.runner);
    per_worker<source_loader> from_source(call_.runner);
    const auto run_part = [&](block_range range, const task_runner& runner, unsigned worker) {
      const stopwatch watch;
      buffer<std::array<std::uint32_t, 2>> block_ends;
      const join_part part = order.part_of(range, block_ends);
      const options how = options_for(range);
      join_request request(runner, how,
                           source != nullptr ? from_source.get(worker, *source, sizes).load(part)
                                             : from_ids.get(worker, whole).load(part));
      request.watch = watch;
      request.is_part = true;
      request.block_ends = part.block_ends;
      const stats ran = answer({request, part, worker});
      const std::lock_guard lock(total_mutex_);
      add_stats(total, ran, static_cast<double>(runner.size()) / call_.runner.size());
    };
    gate.run([&] {
      std::size_t next = 0;
      for (; next < ranges.size() && 2 * call_.runner.size() * ranges[next].tokens >= tokens_; ++next) {
        run_part(ranges[next], call_.runner, 0);
      }
      call_.runner.for_each(ranges.size() - next,
                            [&](std::size_t at, unsigned worker) { run_part(ranges[next + at], {}, worker); });
    });
    if (total.method == method::automatic) total.method = method::pruned;  // If no part needed one.
  }

 private:
  /// A part's progress is also how it learns that the call has ended.
  options options_for(block_range range) {
    const double weight = static_cast<double>(range.tokens) / static_cast<double>(tokens_ + 1);
    return {call_.given.threads, call_.given.method, call_.given.isa,
            [this, weight, before = 0.0](double share) mutable {
              const double step = weight * (share - std::exchange(before, share));
              gate.report(done_.fetch_add(step, std::memory_order_relaxed) + step);
              return true;
            }};
  }

  join_request& call_;
  std::size_t tokens_ = 0;
  std::atomic<double> done_ = 0;
  std::mutex total_mutex_;
};

/// For a question whose answer is pairs by r. `answer` gives those of a call that has no blocks.
inline stats pairs_in_parts(join_request& call, room_for<match> room,
                            function_ref<stats(join_request&, room_for<match>)> answer) {
  if (call.blocks.count == 0) return answer(call, room);
  auto found = object_array<buffer<match>>::of(call.runner.size());
  stats total;
  part_runner(call).run(total, [&](loaded_part part) {
    buffer<match>& pairs = found[part.first_worker];
    const std::size_t before = pairs.size();
    const stats ran = answer(part.call, [&](std::size_t count) {
      pairs.reserve(before + count);
      pairs.truncate(pairs.end() + count);
      return pairs.data() + before;
    });
    for (std::size_t at = before; at < pairs.size(); ++at) pairs[at] = part.sets.in_call(pairs[at]);
    return ran;
  });
  bucket_layout by_r({}, 1, call.blocks.of_set[0].size(), [&](std::size_t /*chunk*/, std::size_t* counts) {
    for (const buffer<match>& pairs : found) {
      for (const match& pair : pairs) ++counts[pair.r];
    }
  });
  by_r.fill([&, out = room(by_r.total())](std::size_t /*chunk*/, std::size_t* next) {
    for (const buffer<match>& pairs : found) {
      for (const match& pair : pairs) out[next[pair.r]++] = pair;
    }
  });
  return total;
}

/// For a self-join whose answer is a position for each set. A set that is in no part gets its own.
inline stats positions_in_parts(join_request& call, room_for<std::size_t> room,
                                function_ref<stats(join_request&, room_for<std::size_t>)> answer) {
  if (call.blocks.count == 0) return answer(call, room);
  std::size_t* const out = room(call.blocks.of_set[0].size());
  for (std::size_t set = 0; set < call.blocks.of_set[0].size(); ++set) out[set] = set;
  stats total;
  part_runner(call).run(total, [&](loaded_part part) {
    const set_view positions = part.sets.positions[0];
    buffer<std::size_t> found(positions.size());
    const stats ran = answer(part.call, [&](std::size_t /*count*/) { return found.data(); });
    for (std::size_t set = 0; set < found.size(); ++set) out[positions[set]] = positions[found[set]];
    return ran;
  });
  return total;
}

}  // namespace setjoin::detail
