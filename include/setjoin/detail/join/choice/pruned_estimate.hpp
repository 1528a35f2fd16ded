// How long `pruned` would take.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/choice/precandidate_sample.hpp"
#include "setjoin/detail/join/pruned/pass_filter.hpp"

namespace setjoin::detail {

/// What `pruned` has to do is known from the prefixes' lengths, but for the precandidates.
class pruned_estimate {
 public:
  pruned_estimate(const kernel_table& kernels, const ranked_input& input, const object_array<side_prefixes>& sides)
      : vector_cost_(kernels.signature_cost), elements_(input.universe - input.first_shared) {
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
    return elements_ * per_element + sets_ * per_set +
           counts.sets_share *
               (tokens_ * (per_token + words * per_token_word) + tuples_ * (per_tuple + words * per_tuple_word)) +
           counts.compared * (per_comparison + words * per_comparison_word) * vector_cost_ + near * per_near_pair +
           counts.precandidates * per_precandidate * vector_cost_ + counts.near_tokens[width] * per_merged_token +
           counts.match_tokens * per_match_token;
  }

 private:
  static constexpr double per_element = 7;
  static constexpr double per_set = 1.6;
  static constexpr double per_token = 0.39;
  static constexpr double per_token_word = 0.13;
  static constexpr double per_tuple = 34;
  static constexpr double per_tuple_word = 6.8;
  static constexpr double per_precandidate = 0.0088;
  static constexpr double per_comparison = 0.17;
  static constexpr double per_comparison_word = 0.064;
  static constexpr double per_near_pair = 53;
  static constexpr double per_merged_token = 0.08;
  static constexpr double per_match_token = 0.4;

  double vector_cost_;
  double elements_;
  double sets_ = 0;
  double tokens_ = 0;
  double tuples_ = 0;
};

}  // namespace setjoin::detail
