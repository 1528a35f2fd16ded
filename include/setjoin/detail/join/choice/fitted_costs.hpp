// What each step of a method costs, for the estimates by which `automatic` chooses.
#pragma once

namespace setjoin::detail {

/// The costs are in about nanoseconds of a Zen 4 core with AVX-512, and only their ratios matter. They were fitted
/// together to timed joins, by least squares on the ratio of estimate to time, so no one of them stands by itself.
/// `tools/run bench fit` measures such joins, and prints the costs that fit them best.
struct fitted_costs {
  // `pruned`.
  double pruned_per_element = 7;
  double pruned_per_set = 1.6;
  double pruned_per_token = 0.39;
  double pruned_per_token_word = 0.13;
  double pruned_per_tuple = 34;
  double pruned_per_tuple_word = 6.8;
  double pruned_per_precandidate = 0.0088;
  double pruned_per_comparison = 0.17;
  double pruned_per_comparison_word = 0.064;
  double pruned_per_near_pair = 53;
  double pruned_per_merged_token = 0.08;
  double pruned_per_match_token = 0.4;

  // Tiles, in a join by `sliced` and in its search for best matches.
  double tile_per_token = 3.3;
  double tile_per_set = 20;
  double tile_per_cleared_row = 1.3;
  double tile_per_visit = 12;
  double tile_per_row = 0.43;
  double tile_per_uncached_row = 1.8;
  double tile_per_survivor = 66;
  double tile_per_rare_token = 7.5;
  double tile_per_merge = 12;
  double tile_per_merged_token = 0.69;
  double tile_per_path = 210;

  // A join by `sliced`.
  double sliced_per_class_visit = 50;
  double sliced_per_class_pair = 38;
  double sliced_per_match = 12;

  // `counted`.
  double counted_per_listed_token = 17;
  double counted_per_masked_token = 6.5;
  double counted_per_indexed_set = 16;
  double counted_per_element = 2.9;
  double counted_per_bit = 0.24;
  double counted_per_probe = 210;
  double counted_per_limit = 16;
  double counted_per_frequent_token = 7.6;
  double counted_per_list = 7.3;
  double counted_per_uncached_list = 7;
  double counted_per_posting = 0.67;
  double counted_per_touched = 2.7;
  double counted_per_uncached_touched = 2.2;
  double counted_per_mask = 1.8;
  double counted_per_mask_word = 0.73;
  double counted_per_uncached_mask = 2.5;
  double counted_per_tile = 68;
  double counted_per_row = 0.75;
  double counted_per_uncached_row = 1.1;
  double counted_per_match = 17;

  // A search for best matches.
  double best_per_counted_entry = 230;
  double best_per_sliced_entry = 250;
  double best_per_budget = 9.1;
};

inline constexpr fitted_costs shipped_costs;

}  // namespace setjoin::detail
