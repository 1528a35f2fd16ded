// Running all parts of a question.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "setjoin/detail/parallel/caller_gate.hpp"
#include "setjoin/detail/records/block_parts.hpp"

namespace setjoin::detail {

/// A question without blocks is one part. Of many parts, each large one gets all threads in turn, and the others get
/// one thread each.
class part_runner {
 public:
  using part_answerer = function_ref<stats(const record_part&)>;

  part_runner(const task_runner& runner, const record_question& asked)
      : asked_(asked),
        whole_{runner,         {asked.engine.threads, asked.engine.method, asked.engine.isa, asked.engine.progress},
               {asked.r.sets}, {asked.s.sets},
               asked.self,     asked.universe,
               asked.idf},
        gate_(asked.engine.progress) {}

  [[nodiscard]] bool has_blocks() const noexcept { return !asked_.r.blocks.empty() || !asked_.s.blocks.empty(); }

  /// Runs `call`, which returns false to stop, while no other thread is in such a call or in the progress callback.
  template <class Call>
  void in_turn(Call call) {
    gate_.enter(call);
  }

  /// Call it once. `answer` may be called by several threads at once, unless the blocks are kept `as_one_part`.
  stats run(part_answerer answer, bool as_one_part = false) {
    if (!has_blocks()) return answer(whole_);

    stopwatch watch;
    weights_ = whole_.fix_weights();
    const block_order order(asked_);
    buffer<block_range> ranges = order.ranges(as_one_part ? std::numeric_limits<std::size_t>::max() : tokens_per_part);
    if (ranges.empty()) ranges.push_back({});  // So that there is a report.
    std::sort(ranges.begin(), ranges.end(), [](block_range a, block_range b) { return a.tokens > b.tokens; });
    for (const block_range range : ranges) tokens_ += static_cast<double>(range.tokens);
    total_.prepare_seconds = watch.lap();

    const double fair_share = tokens_ / whole_.runner.size();
    std::size_t next = 0;
    per_worker<part_maker> makers(whole_.runner);
    gate_.run([&] {
      for (; next < ranges.size() && static_cast<double>(ranges[next].tokens) >= fair_share / 2; ++next) {
        run_part(makers.get(0, whole_, order), ranges[next], whole_.runner, answer);
      }
      whole_.runner.for_each(ranges.size() - next, [&](std::size_t at, unsigned worker) {
        run_part(makers.get(worker, whole_, order), ranges[next + at], task_runner(), answer);
      });
    });
    total_.threads = whole_.runner.size();
    return total_;
  }

 private:
  static constexpr std::size_t tokens_per_part = 16384;

  void run_part(part_maker& maker, block_range range, const task_runner& runner, part_answerer answer) {
    stopwatch watch;
    record_part part = maker.make(range);
    const double making_seconds = watch.lap();
    part.runner = runner;
    double reported = 0;
    if (asked_.engine.progress) {
      part.how.progress = [&](double share) {
        in_turn([&] {
          tokens_done_ += (share - std::exchange(reported, share)) * static_cast<double>(range.tokens);
          return asked_.engine.progress(tokens_done_ / (tokens_ + 1)) ? true : throw cancelled();
        });
        return true;
      };
    }
    stats ran = answer(part);
    ran.prepare_seconds += making_seconds;
    in_turn([&] {
      add_stats(total_, ran, static_cast<double>(runner.size()) / whole_.runner.size());
      return true;
    });
  }

  const record_question& asked_;
  record_part whole_;
  buffer<std::uint8_t> weights_;
  caller_gate gate_;
  double tokens_ = 0;
  double tokens_done_ = 0;
  stats total_;
};

}  // namespace setjoin::detail
