// The bitmap filter's bound as a sum of two *slacks*. A set's slack is its share of the number of bits in which its
// signature may differ from a match's. It depends only on the set's own size and position, so it is worked out once.
//
// A signature is the XOR of one bit for each token, so two of them differ in no more bits than the sets do in tokens.
// A pair is looked at only under the first element that it shares, and the signatures cover the tokens from there on.
// If those are a and b many, a match differs in at most a + b - 2 needed. The kernel adds one slack for each set, so
// twice the needed overlap is bounded from below by a line in one set's size, with one slope for all sizes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

inline constexpr std::int64_t one_bit = std::int64_t{1} << slack_precision;

/// A class's slack for a signature that starts at `position`. The limits only ever let more pairs pass, and keep the
/// sum of two slacks within 32 bits.
inline std::int32_t slack_from(std::int64_t slack, std::uint32_t position) noexcept {
  return static_cast<std::int32_t>(std::clamp<std::int64_t>(slack - one_bit * position, -(1 << 28), 1 << 29));
}

/// For each class of a pass's two sides, the slack of a whole set.
struct slack_table {
  buffer<std::int64_t> small;
  buffer<std::int64_t> large;

  /// With a `reverse` pass, the bound holds for that one's pairs too, in which the "small" side's set is the larger.
  slack_table(const task_runner& runner, const join_pass& pass, const join_pass* reverse = nullptr)
      : large(pass.large().classes.size()) {
    const buffer<size_class>& small_classes = pass.small().classes;
    const std::int64_t slope = slope_of_needed(pass.policy());
    for (const size_class& of : small_classes) small.push_back((one_bit - slope) * of.size);
    runner.for_each_stretch(large.size(), pass.classes_per_task(), [&](std::size_t first, std::size_t end) {
      for (std::size_t index = first; index < end; ++index) {
        std::int64_t intercept = std::numeric_limits<std::int64_t>::max() / 2;
        const auto fit = [&](class_window partners, auto needed) {
          for (std::uint32_t c = partners.first; c < partners.end; ++c) {
            intercept = std::min(intercept, 2 * one_bit * needed(c) - slope * small_classes[c].size);
          }
        };
        fit(pass.partners_of_large(index), [&](std::uint32_t c) { return pass.needed(c, index); });
        if (reverse != nullptr) {
          fit(reverse->partners_of_small(index), [&](std::uint32_t c) { return reverse->needed(index, c); });
        }
        large[index] = one_bit * pass.large().classes[index].size - intercept;
      }
    });
  }

 private:
  /// Any slope is safe. This one, a chord at a large size, is exact for the linear measures.
  static std::int64_t slope_of_needed(policy_ref policy) {
    constexpr std::uint32_t size = 8192;
    const size_range partners = partner_sizes(policy.swapped(), size, size);
    if (partners.min >= partners.max) return 0;
    const std::int64_t rise =
        std::int64_t{needed_overlap(policy, size, size)} - needed_overlap(policy, partners.min, size);
    const std::int64_t run = size - partners.min;
    return (2 * one_bit * rise + run / 2) / run;
  }
};

}  // namespace setjoin::detail
