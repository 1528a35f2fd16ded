// How long `sliced` would take.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/methods/choice/tile_costs.hpp"
#include "setjoin/detail/methods/join_pass.hpp"
#include "setjoin/detail/methods/sliced/bit_rows.hpp"
#include "setjoin/detail/methods/sliced/sliced_join.hpp"

namespace setjoin::detail {

/// Its visits to tiles are known from the sizes. How many sets are left after one is found by trying a few.
class sliced_estimate {
 public:
  sliced_estimate(const kernel_table& kernels, const ranked_input& input, const join_passes& passes)
      : kernels_(kernels),
        passes_(passes),
        costs_(kernels, input),
        time_(costs_.filling(input.r) + costs_.filling(input.s_unless_self)) {
    for (const join_pass& pass : passes) {
      for (std::size_t c = 0; c < pass.small().classes.size(); ++c) add_class(pass, c);
    }
  }

  /// If no counter is ever left.
  [[nodiscard]] double least_time() const noexcept { return time_; }

  [[nodiscard]] double time(double matches) const {
    const buffer<tile_task> tiles = plan_tiles(passes_);
    double visits = 0;
    for (const tile_task& each : tiles) visits += each.probes.end - each.probes.first;
    // Tiles are drawn by their numbers of visits.
    double survivors = 0;
    double before = 0;
    std::size_t drawn = 0;
    for (const tile_task& each : tiles) {
      before += each.probes.end - each.probes.first;
      std::size_t times = 0;
      for (; drawn < tried_tiles && (static_cast<double>(drawn) + 0.5) * visits < before * tried_tiles; ++drawn)
        ++times;
      if (times > 0) survivors += static_cast<double>(times) * survivors_in(each);
    }
    return time_ + survivors * visits / tried_tiles + matches * per_match;
  }

 private:
  static constexpr std::size_t tried_tiles = 6;
  static constexpr std::size_t tried_probes = 24;
  static constexpr std::size_t most_tried_tokens = 1 << 16;  // Of a tile.
  static constexpr double per_class_visit = 49;
  static constexpr double per_class_pair = 92;
  static constexpr double per_match = 9;

  void add_class(const join_pass& pass, std::size_t index) {
    const class_window partners = pass.partners_of_small(index);
    if (partners.empty()) return;
    const size_class& of = pass.small().classes[index];
    const std::size_t before_it = pass.is_self() ? of.count() / 2 : 0;
    const std::size_t reach =
        pass.large().first_set_of(partners.end) - pass.large().first_set_of(partners.first) - before_it;
    const std::uint32_t median = pass.large().first_set_of(partners.end) - 1 - static_cast<std::uint32_t>(reach / 2);
    const double visit = costs_.visit(of.size, pass.needed(index, pass.large().class_of[median]));
    time_ +=
        (static_cast<double>(reach) / tile_width + 1) * (static_cast<double>(of.count()) * visit + per_class_visit) +
        (partners.end - partners.first) * per_class_pair;
  }

  /// The mean time that a visit spends on the sets that are left.
  [[nodiscard]] double survivors_in(const tile_task& task) const {
    const ranked_sets& large = task.pass->large();
    const std::uint32_t width = task.tile.end - task.tile.first;
    const std::uint32_t middle = task.tile.first + width / 2;
    const auto lanes = static_cast<std::uint32_t>(
        std::min<std::size_t>(std::max<std::size_t>(most_tried_tokens / large[middle].size(), 32), width));
    const set_window sets{middle - lanes / 2, middle - lanes / 2 + lanes};
    buffer<bit_row> rows(costs_.map.count());
    row_lister lister(kernels_, costs_.map);
    fill_rows({rows.data(), rows.size()}, large, sets, [&](std::uint32_t set) { return lister.of_tokens(large[set]); });
    rows[costs_.map.no_set_row] = full_row();

    const chunking cut{task.probes.end - task.probes.first,
                       std::min<std::size_t>(task.probes.end - task.probes.first, tried_probes)};
    double time = 0;
    for (std::size_t i = 0; i < cut.count; ++i) {
      const auto probe = static_cast<std::uint32_t>(task.probes.first + cut.draw(i));
      const set_view set = task.pass->small()[probe];
      const row_list units = lister.of_units(set, large.weights);
      const double left = sets_left(*task.pass, probe, sets, {rows.data(), units.data(), units.size(), 1});
      if (left > 0) time += costs_.survivor(set, large[middle], left * width / lanes);
    }
    return time / static_cast<double>(cut.count);
  }

  /// How many of the sets a probe's rows leave within their budgets.
  [[nodiscard]] double sets_left(const join_pass& pass, std::uint32_t probe, set_window sets, row_scan scan) const {
    const std::uint32_t small_class = pass.small().class_of[probe];
    const class_window partners = pass.partners_of_small(small_class);
    const std::uint32_t first =
        std::max({sets.first, pass.large().first_set_of(partners.first), pass.is_self() ? probe + 1 : 0});
    const std::uint32_t end = std::min(sets.end, pass.large().first_set_of(partners.end));
    if (first >= end) return 0;
    plane_counters start;
    plane_counters sum;
    set_budgets(start, costs_.map, pass, small_class, sets.first, {first, end});
    return kernels_.next_survivor(scan, start, sum) ? static_cast<double>(lane_count(within_budget(sum))) : 0;
  }

  const kernel_table& kernels_;
  const join_passes& passes_;
  tile_costs costs_;
  double time_;
};

}  // namespace setjoin::detail
