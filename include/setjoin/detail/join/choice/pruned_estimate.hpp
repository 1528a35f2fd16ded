// How long `pruned` would take.
#pragma once

#include <algorithm>
#include <cstddef>

#include "setjoin/detail/join/choice/fitted_costs.hpp"
#include "setjoin/detail/join/choice/precandidate_sample.hpp"
#include "setjoin/detail/join/pruned/pass_filter.hpp"

namespace setjoin::detail {

/// What `pruned` has to do is known from the prefixes' lengths, but for the precandidates.
class pruned_estimate {
 public:
  pruned_estimate(const kernel_table& kernels, const ranked_input& input, const object_array<side_prefixes>& sides,
                  const fitted_costs& cost = shipped_costs)
      : cost_(cost), vector_cost_(kernels.signature_cost), elements_(input.universe - input.first_shared) {
    for (const side_prefixes& side : sides) {
      tokens_ += static_cast<double>(side.sets->token_count());
      sets_ += side.sets->count();
      tuples_ += static_cast<double>(side.tuples);
    }
  }

  /// With signatures of 2^`width` words.
  [[nodiscard]] double time(std::size_t width, const precandidate_counts& counts) const noexcept {
    const auto words = static_cast<double>(1U << width);
    // A sample that shows no near pair does not show that there is none.
    const double near = counts.near[width] + std::min(counts.resolution, counts.compared) / (2 * words);
    return elements_ * cost_.pruned_per_element + sets_ * cost_.pruned_per_set +
           counts.sets_share * (tokens_ * (cost_.pruned_per_token + words * cost_.pruned_per_token_word) +
                                tuples_ * (cost_.pruned_per_tuple + words * cost_.pruned_per_tuple_word)) +
           counts.compared * (cost_.pruned_per_comparison + words * cost_.pruned_per_comparison_word) * vector_cost_ +
           near * cost_.pruned_per_near_pair + counts.precandidates * cost_.pruned_per_precandidate * vector_cost_ +
           counts.near_tokens[width] * cost_.pruned_per_merged_token +
           counts.match_tokens * cost_.pruned_per_match_token;
  }

 private:
  const fitted_costs& cost_;
  double vector_cost_;
  double elements_;
  double sets_ = 0;
  double tokens_ = 0;
  double tuples_ = 0;
};

}  // namespace setjoin::detail
