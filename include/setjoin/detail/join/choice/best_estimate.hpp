// How long a search for best matches would take with `sliced` and with `counted`.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/choice/counted_estimate.hpp"
#include "setjoin/detail/join/choice/fitted_costs.hpp"
#include "setjoin/detail/join/choice/tile_costs.hpp"
#include "setjoin/detail/join/length_filter.hpp"
#include "setjoin/options.hpp"

namespace setjoin::detail {

/// A search's method, its time, and the part of that which does not depend on the number of probes.
struct search_choice {
  method which;
  std::uint32_t frequent;  ///< How many elements `counted` keeps in bits.
  double time;
  double fixed_time;
};

/// The cutoffs are not known beforehand, so this takes them to be low.
class best_estimate {
 public:
  /// The time that it takes to offer a join's match to a list.
  static constexpr double per_offer = 25;

  best_estimate(const kernel_table& kernels, const ranked_input& input, policy_ref policy, std::size_t k,
                const fitted_costs& cost = shipped_costs, double most_tiles = counted_estimate::all_tiles)
      : cost_(cost),
        input_(input),
        policy_(policy),
        k_(static_cast<double>(k)),
        tiles_(kernels, input, cost),
        counted_(kernels, input, policy, false, cost, most_tiles) {}

  /// `wanted` is `sliced`, `counted` or `automatic`.
  [[nodiscard]] search_choice choose(method wanted) const {
    // The matches that enter a list, if they come in a random order.
    const double entries = input_.r.count() * k_ * (1 + std::log1p(input_.s().count() / (k_ * sets_per_chance)));
    const search_choice by_count{method::counted, counted_.frequent(),
                                 counted_.time(0) + entries * cost_.best_per_counted_entry,
                                 counted_.index_time(counted_.frequent())};
    search_choice by_tiles{method::sliced, 0, tiles_.filling(input_.s()), tiles_.filling(input_.s())};
    const chunking cut{input_.r.count(), std::min<std::size_t>(input_.r.count(), strata)};
    for (std::size_t i = 0; i < cut.count; ++i) {
      by_tiles.time +=
          static_cast<double>(cut.end(i) - cut.first(i)) *
          tile_time(static_cast<std::uint32_t>((cut.first(i) + cut.end(i)) / 2), entries / input_.r.count());
    }
    if (wanted != method::automatic) return wanted == method::sliced ? by_tiles : by_count;
    return by_tiles.time < by_count.time ? by_tiles : by_count;
  }

 private:
  static constexpr std::size_t strata = 32;  // R is cut into so many stretches, and one probe stands for each.
  /// Matches come best first within about so many sets, so only one in that many has a chance to enter a list in vain.
  static constexpr double sets_per_chance = 256;

  [[nodiscard]] double tile_time(std::uint32_t probe, double entries) const {
    const ranked_sets& s = input_.s();
    const set_view set = input_.r[probe];
    const std::size_t size = input_.r.size_of(probe);
    const set_window window = length_filter(policy_, size, s);
    if (window.first >= window.end) return 0;
    const set_view other = s[window.end - 1 - (window.end - window.first) / 5];  // Large sets get most false credit.
    // The k best of many sets share at least a little more than the average one does.
    const double mean = input_.overlap_below(input_.universe) /
                        (static_cast<double>(input_.r.token_count()) * s.count()) * static_cast<double>(set.size());
    const auto likely = static_cast<std::size_t>((mean + 3 * std::sqrt(mean) + 2) * s.mean_weight());
    const std::size_t needed =
        std::min(std::max<std::size_t>(needed_overlap(policy_, size, s.weights.size_of(other)), likely), size);
    const double sets = window.end - window.first;
    // Each entry is verified, and so are the sets that false credit lifts past the cutoff: all, if it is large.
    const double credit =
        tiles_.false_credit(set, other) + (tiles_.map.unit_bits > 0 ? static_cast<double>(set.size()) / 8 : 0);
    const double merges = std::min(entries * std::exp(credit / (1 + std::sqrt(mean + 1))), sets);
    return (sets / tile_width + 1) * (tiles_.visit(size, needed) + cost_.best_per_budget) +
           entries * cost_.best_per_sliced_entry + merges * tiles_.merge(set, other);
  }

  const fitted_costs& cost_;
  const ranked_input& input_;
  policy_ref policy_;
  double k_;
  tile_costs tiles_;
  counted_estimate counted_;
};

}  // namespace setjoin::detail
