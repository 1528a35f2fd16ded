// The method `counted`: the paper's count, with the frequent elements in bits.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/counted/counted_index.hpp"
#include "setjoin/detail/join/counted/overlap_counter.hpp"
#include "setjoin/detail/join/counted/overlap_limits.hpp"
#include "setjoin/detail/join/for_each_probe.hpp"
#include "setjoin/detail/join/pair_writer.hpp"

namespace setjoin::detail {

class counted_join {
 public:
  counted_join(const task_runner& runner, const kernel_table& kernels, const ranked_input& input, policy_ref policy,
               std::uint32_t frequent)
      : kernels_(kernels), input_(input), policy_(policy), index_(runner, input, policy, frequent) {}

  void run(const probe_context& context) const {
    per_worker<prober> probers(context.runner);
    for_each_probe(context.runner, input_.r, context.report, [&](set_window probes, unsigned worker) {
      probers.get(worker, *this, context.writers[worker]).probe(probes);
    });
  }

 private:
  /// One worker's state.
  class prober {
   public:
    prober(const counted_join& join, pair_writer& writer)
        : counter_(join.kernels_, join.index_), join_(join), s_(join.input_.s()), writer_(writer) {}

    void probe(set_window probes) {
      const ranked_input& input = join_.input_;
      if (std::exchange(size_, input.r.size_of(probes.first)) != input.r.size_of(probes.first)) {
        limits_.assign(join_.policy_, size_, s_);
      }
      // Downward, as the tasks go, so that what is loaded ahead serves the next one too.
      for (r_ = probes.end; r_-- > probes.first;) {
        if (size_ <= overlap_counter::short_probe && r_ >= 12)
          join_.index_.prefetch_lists(input.r[r_ - 2], input.r[r_ - 4], input.r[r_ - 12]);
        set_window window = limits_.window;
        if (input.self && join_.policy_.symmetric()) window.end = std::min(window.end, r_);
        counter_.count(input.r[r_], window, limits_, [&](set_window stretch) {
          counter_.for_each_touched(limits_, [&](std::span<const counted_set> matches) { write(matches); });
          if (counter_.frequent_count() > 0) find_untouched(stretch);
        });
      }
    }

   private:
    static_assert(tile_width <= pair_writer::most_at_once);

    void find_untouched(set_window stretch) {
      std::size_t needed = 1;
      for (std::uint32_t tile = stretch.first / tile_width; tile * tile_width < stretch.end; ++tile) {
        const std::uint32_t first = join_.index_.sets_of(tile).first;
        needed = limits_.needed(std::max(first, stretch.first), needed);
        if (needed > counter_.frequent_count()) return;
        const plane_counters* const sum = counter_.count_tile(tile, needed);
        if (sum == nullptr) continue;
        std::array<counted_set, tile_width> matches;
        std::size_t count = 0;
        for_each_budget_left(*sum, within_budget(*sum), [&](std::uint32_t lane, std::uint32_t left) {
          const counted_set each{first + lane, static_cast<std::uint32_t>(needed) + left};
          matches[count] = each;
          count += (limits_.suffices(each.overlap, each.set) ? 1U : 0U) & (counter_.is_touched(each.set) ? 0U : 1U);
        });
        write({matches.data(), count});
      }
    }

    void write(std::span<const counted_set> matches) {
      const std::uint32_t position = join_.input_.r.position[r_];
      const std::uint32_t itself = join_.input_.self ? r_ : s_.count();
      writer_.add(true, [&](unscored_match* out) {
        for (const auto [set, overlap] : matches) {
          if (set != itself) *out++ = {position, s_.position[set], overlap, size_, s_.size_of(set)};
        }
        return out;
      });
    }

    overlap_counter counter_;
    const counted_join& join_;
    const ranked_sets& s_;
    pair_writer& writer_;
    std::uint32_t size_ = 0;
    overlap_limits limits_;  // For that size.
    std::uint32_t r_ = 0;
  };

  const kernel_table& kernels_;
  const ranked_input& input_;
  policy_ref policy_;
  counted_index index_;
};

}  // namespace setjoin::detail
