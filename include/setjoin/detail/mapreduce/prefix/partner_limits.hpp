// What a set asks of a partner that is no larger.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// For one thread.
class partner_limits {
 public:
  /// Stands for any distance that signatures of 256 bits cannot tell from that of unrelated sets.
  static constexpr std::uint32_t far = 128;

  struct limits {
    std::uint32_t size;
    std::uint32_t least_size;
    std::uint32_t late_size_end;  ///< The partner is smaller than this if the first key that they share is not early.
    std::uint32_t distance;       ///< The most tokens in which they differ, up to `far`.
  };

  /// The policy is symmetric.
  explicit partner_limits(policy_ref policy) : policy_(policy) {}

  limits of(std::uint32_t size) {
    limits& known = cache_[size % cache_.size()];
    if (known.size != size) known = work_out(size);
    return known;
  }

 private:
  [[nodiscard]] SETJOIN_NEVER_INLINE limits work_out(std::uint32_t size) const {
    const size_range partners = partner_sizes(policy_, size, size);
    if (partners.empty()) return {size, size + 1, 0, 0};
    const std::size_t late_overlap = needed_overlap(policy_, size, size, partners.min) - 1;
    const std::size_t late_end = first_where(std::size_t{partners.min}, std::size_t{size}, [&](std::size_t other) {
      return needed_overlap(policy_, other, size, partners.min) > late_overlap;
    });
    std::uint32_t distance = 0;
    for (std::uint32_t other = partners.min, needed = other; other <= size && distance < far; ++other) {
      needed = needed_overlap(policy_, other, size, needed);
      distance = std::max(distance, (other - needed) + (size - needed));
    }
    return {size, partners.min, static_cast<std::uint32_t>(late_end), std::min(distance, far)};
  }

  policy_ref policy_;
  buffer<limits> cache_{4096, {}};
};

}  // namespace setjoin::detail
