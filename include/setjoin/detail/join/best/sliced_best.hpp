// Best matches by the method `sliced`: all probes go through one tile of S, then through the next.
//
// A probe's best matches tend to be about as large as it is, so its cutoff rises soonest if it starts there. The tiles
// are therefore swept twice: upward with the probes that are no larger than they are, and downward with the others.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/join/best/tile_searcher.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

class sliced_best {
 public:
  sliced_best(const task_runner& runner, const kernel_table& kernels, const ranked_input& input, policy_ref policy,
              best_lists& lists)
      : shared_{kernels,
                input,
                policy,
                row_map(input),
                row_lists(runner, kernels, row_map(input), input.r),
                lists,
                cutoff_table(input.r.count())} {
    const ranked_sets& s = input.s();
    const std::size_t tiles = divide_up(s.count(), tile_width);
    const std::size_t parts = runner.size() > 1 && tiles > 0 ? divide_up(runner.size() * tasks_per_worker, tiles) : 1;
    // Among sets of one size the later tiles have the lower positions, which win ties. So those go first either way.
    for (std::size_t first = 0, end = 0; first < tiles; first = end) {
      end = divide_up(s.classes[s.class_of[first * tile_width]].end, tile_width);
      for (std::size_t tile = end; tile-- > first;) add_tasks(tile, true, parts);
    }
    for (std::size_t tile = tiles; tile-- > 0;) add_tasks(tile, false, parts);
  }

  void run(const task_runner& runner, function_ref<void(double)> report) {
    per_worker<tile_searcher> searchers(runner);
    std::atomic<std::size_t> done = 0;
    runner.for_each(tasks_.size(), [&](std::size_t index, unsigned worker) {
      const task& next = tasks_[index];
      searchers.get(worker, shared_, worker).search(next.sets, next.probes);
      report(static_cast<double>(done += next.probes.end - next.probes.first) / static_cast<double>(visits_));
    });
  }

 private:
  static constexpr std::size_t tasks_per_worker = 8;
  /// With fewer probes, filling a tile twice would not pay. All of them then go in the sweep that suits the middle one.
  static constexpr std::size_t least_probes_for_two_visits = 4 * tile_width;

  struct task {
    set_window sets;
    set_window probes;
  };

  void add_tasks(std::size_t tile, bool upward, std::size_t parts) {
    const ranked_sets& r = shared_.input.r;
    const set_window sets = sets_of_tile(tile, shared_.input.s());
    const std::uint32_t largest = shared_.input.s().size_of(sets.end - 1);
    std::uint32_t first_larger = r.first_set_of(r.first_class_from(std::size_t{largest} + 1));
    if (r.count() < least_probes_for_two_visits) first_larger = first_larger > r.count() / 2 ? r.count() : 0;
    const std::uint32_t first = upward ? 0 : first_larger;
    const chunking cut{upward ? first_larger : r.count() - first_larger, parts};
    visits_ += cut.items;
    for (std::size_t part = 0; part < parts; ++part) {
      const set_window probes{first + static_cast<std::uint32_t>(cut.first(part)),
                              first + static_cast<std::uint32_t>(cut.end(part))};
      if (probes.first < probes.end) tasks_.push_back({sets, probes});
    }
  }

  tile_search shared_;
  buffer<task> tasks_;
  std::size_t visits_ = 0;
};

}  // namespace setjoin::detail
