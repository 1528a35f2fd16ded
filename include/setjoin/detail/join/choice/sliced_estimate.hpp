// How long `sliced` would take.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/choice/fitted_costs.hpp"
#include "setjoin/detail/join/choice/tile_costs.hpp"
#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/sliced/bit_rows.hpp"
#include "setjoin/detail/join/sliced/sliced_join.hpp"

namespace setjoin::detail {

/// Its visits to tiles are known from the sizes. How many sets are left after one is found by trying a few.
class sliced_estimate {
 public:
  sliced_estimate(const kernel_table& kernels, const ranked_input& input, const join_passes& passes,
                  const fitted_costs& cost = shipped_costs)
      : cost_(cost),
        kernels_(kernels),
        passes_(passes),
        tiles_(kernels, input, cost),
        time_(tiles_.filling(input.r) + tiles_.filling(input.s_unless_self)) {
    for (const join_pass& pass : passes) {
      for (std::size_t c = 0; c < pass.small().classes.size(); ++c) add_class(pass, c);
    }
  }

  /// The time if every counter overflows, so that no pair has to be verified.
  [[nodiscard]] double least_time() const noexcept { return time_; }

  [[nodiscard]] double time(double matches) const {
    const buffer<tile_task> tiles = plan_tiles(passes_);
    double tokens = 0;
    for (const tile_task& each : tiles) tokens += static_cast<double>(each.tokens);
    // Tiles and probes are drawn by tokens, as a few long probes can leave most of the sets.
    double survivors = 0;
    double before = 0;
    std::size_t drawn = 0;
    for (const tile_task& each : tiles) {
      before += static_cast<double>(each.tokens);
      std::size_t times = 0;
      for (; drawn < tried_tiles && (static_cast<double>(drawn) + 0.5) * tokens < before * tried_tiles; ++drawn)
        ++times;
      if (times > 0) survivors += static_cast<double>(times) * survivors_in(each);
    }
    return time_ + survivors * tokens / tried_tiles + matches * cost_.sliced_per_match;
  }

 private:
  static constexpr std::size_t tried_tiles = 6;
  static constexpr std::size_t least_tried_probes = 24;
  static constexpr std::size_t most_tried_probes = 128;
  static constexpr std::size_t tried_probe_tokens = 2048;
  static constexpr std::uint32_t least_tried_lanes = 32;
  static constexpr std::size_t most_tried_tokens = 1 << 16;  // In the sets of one tile.

  void add_class(const join_pass& pass, std::size_t index) {
    const class_window partners = pass.partners_of_small(index);
    if (partners.empty()) return;
    const size_class& of = pass.small().classes[index];
    const std::size_t before_it = pass.is_self() ? of.count() / 2 : 0;
    const std::size_t reach =
        pass.large().first_set_of(partners.end) - pass.large().first_set_of(partners.first) - before_it;
    const std::uint32_t median = pass.large().first_set_of(partners.end) - 1 - static_cast<std::uint32_t>(reach / 2);
    const double visit = tiles_.visit(of.size, pass.needed(index, pass.large().class_of[median]));
    time_ += (static_cast<double>(reach) / tile_width + 1) *
                 (static_cast<double>(of.count()) * visit + cost_.sliced_per_class_visit) +
             (partners.end - partners.first) * cost_.sliced_per_class_pair;
  }

  /// The mean time that is spent on the sets that are left, for each token of the probes.
  [[nodiscard]] double survivors_in(const tile_task& task) const {
    const ranked_sets& large = task.pass->large();
    const std::uint32_t width = task.tile.end - task.tile.first;
    // Of long sets only the longest are tried, which the shared rows credit most.
    const std::size_t tile_end = large.tokens_before(task.tile.end);
    const std::uint32_t affordable = large.set_at_offset(tile_end - std::min(most_tried_tokens, tile_end));
    const set_window sets{
        std::max(task.tile.first, std::min(affordable, task.tile.end - std::min(width, least_tried_lanes))),
        task.tile.end};
    const double scale = static_cast<double>(tile_end - large.tokens_before(task.tile.first)) /
                         static_cast<double>(tile_end - large.tokens_before(sets.first));
    buffer<bit_row> rows(tiles_.map.count());
    row_lister lister(kernels_, tiles_.map);
    fill_rows({rows.data(), rows.size()}, large, sets, [&](std::uint32_t set) { return lister.of_tokens(large[set]); });
    rows[tiles_.map.no_set_row] = full_row();

    const std::size_t probes = task.probes.end - task.probes.first;
    const std::size_t tried =
        std::clamp(tried_probe_tokens * probes / task.tokens, least_tried_probes, most_tried_probes);
    const chunking cut{task.tokens, std::min(probes, tried)};
    const ranked_sets& small = task.pass->small();
    double time = 0;
    for (std::size_t i = 0; i < cut.count; ++i) {
      const std::uint32_t probe = small.set_at_offset(small.tokens_before(task.probes.first) + cut.draw(i) + 1) - 1;
      const set_view set = small[probe];
      const row_list units = lister.of_units(set, large.weights);
      const bit_row left = sets_left(*task.pass, probe, sets, {rows.data(), units.data(), units.size(), 1});
      if (is_empty(left)) continue;
      std::size_t lanes = 0;
      for_each_lane(left, [&](std::uint32_t lane) { lanes += lane; });
      const set_view other = large[sets.first + static_cast<std::uint32_t>(lanes / lane_count(left))];
      time +=
          tiles_.survivor(set, other, static_cast<double>(lane_count(left)) * scale) / static_cast<double>(set.size());
    }
    return time / static_cast<double>(cut.count);
  }

  /// The sets that a probe's rows leave within their budgets.
  [[nodiscard]] bit_row sets_left(const join_pass& pass, std::uint32_t probe, set_window sets, row_scan scan) const {
    const std::uint32_t small_class = pass.small().class_of[probe];
    const class_window partners = pass.partners_of_small(small_class);
    const std::uint32_t first =
        std::max({sets.first, pass.large().first_set_of(partners.first), pass.is_self() ? probe + 1 : 0});
    const std::uint32_t end = std::min(sets.end, pass.large().first_set_of(partners.end));
    if (first >= end) return {};
    plane_counters start;
    plane_counters sum;
    set_budgets(start, tiles_.map, pass, small_class, sets.first, {first, end});
    return kernels_.next_survivor(scan, start, sum) ? within_budget(sum) : bit_row{};
  }

  const fitted_costs& cost_;
  const kernel_table& kernels_;
  const join_passes& passes_;
  tile_costs tiles_;
  double time_;
};

}  // namespace setjoin::detail
