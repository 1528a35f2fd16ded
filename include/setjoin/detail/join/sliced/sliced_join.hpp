// The method `sliced`: the paper's count, for a tile of 512 sets at a time.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/join/sliced/row_lists.hpp"
#include "setjoin/detail/join/sliced/tile_prober.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// A tile of a pass's large sets, and a stretch of the small sets that can reach it.
struct tile_task {
  const join_pass* pass;
  set_window tile;
  set_window probes;
  std::size_t tokens;  ///< How many tokens the probes have.
};

/// One task for each tile that any small set can reach.
inline buffer<tile_task> plan_tiles(const join_passes& passes) {
  buffer<tile_task> tiles;
  for (const join_pass& pass : passes) {
    const ranked_sets& small = pass.small();
    const ranked_sets& large = pass.large();
    for (std::uint32_t first = 0; first < large.count(); first += tile_width) {
      const std::uint32_t end = std::min(first + std::uint32_t{tile_width}, large.count());
      set_window probes{small.first_set_of(pass.partners_of_large(large.class_of[first]).first),
                        small.first_set_of(pass.partners_of_large(large.class_of[end - 1]).end)};
      if (pass.is_self()) probes.end = std::min(probes.end, end - 1);
      if (probes.first >= probes.end) continue;
      tiles.push_back(
          {&pass, {first, end}, probes, small.tokens_before(probes.end) - small.tokens_before(probes.first)});
    }
  }
  return tiles;
}

class sliced_join {
 public:
  sliced_join(const task_runner& runner, const kernel_table& kernels, const ranked_input& input,
              const join_passes& passes)
      : kernels_(kernels),
        map_(input),
        input_(input),
        r_rows_(runner, kernels, map_, input.r),
        s_rows_(runner, kernels, map_, input.s_unless_self) {
    const buffer<tile_task> tiles = plan_tiles(passes);
    for (const tile_task& whole : tiles) total_tokens_ += whole.tokens;
    const std::size_t most_tokens =
        runner.size() == 1 ? total_tokens_
                           : std::max(total_tokens_ / (tasks_per_worker * runner.size()), least_tokens_per_task);
    // The tiles of long sets are the slowest, so they go first.
    for (std::size_t i = tiles.size(); i-- > 0;) add_tasks(tiles[i], divide_up(tiles[i].tokens, most_tokens));
  }

  void run(const probe_context& context) const {
    per_worker<tile_prober> probers(context.runner);
    std::atomic<std::size_t> tokens_done = 0;
    context.runner.for_each(tasks_.size(), [&](std::size_t index, unsigned worker) {
      const tile_task& task = tasks_[index];
      const ranked_sets& small = task.pass->small();
      const row_lists& rows = rows_of(small);
      tile_prober& prober = probers.get(worker, kernels_, map_, context.writers[worker]);
      prober.load(*task.pass, task.tile, rows_of(task.pass->large()));
      small.for_each_class(task.probes.first, task.probes.end,
                           [&](std::uint32_t of, std::uint32_t first, std::uint32_t end) {
                             if (!task.pass->partners_of_small(of).empty()) prober.probe(of, first, end, rows);
                           });
      prober.finish();
      context.report(static_cast<double>(tokens_done += task.tokens) / static_cast<double>(total_tokens_));
    });
  }

 private:
  static constexpr std::size_t tasks_per_worker = 8;
  static constexpr std::size_t least_tokens_per_task = 65536;

  [[nodiscard]] const row_lists& rows_of(const ranked_sets& side) const noexcept {
    return &side == &input_.r ? r_rows_ : s_rows_;
  }

  void add_tasks(const tile_task& whole, std::size_t parts) {
    const ranked_sets& small = whole.pass->small();
    const std::size_t start = small.tokens_before(whole.probes.first);
    const chunking cut{whole.tokens, parts};
    for (std::size_t part = 0; part < parts; ++part) {
      const set_window probes{small.set_at_offset(start + cut.first(part)), small.set_at_offset(start + cut.end(part))};
      tasks_.push_back({whole.pass, whole.tile, probes, cut.end(part) - cut.first(part)});
    }
  }

  const kernel_table& kernels_;
  row_map map_;
  const ranked_input& input_;
  row_lists r_rows_;
  row_lists s_rows_;
  buffer<tile_task> tasks_;
  std::size_t total_tokens_ = 0;
};

}  // namespace setjoin::detail
