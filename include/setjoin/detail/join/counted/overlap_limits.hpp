// Which sets an overlap is enough for.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/length_filter.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// For a probe of one size. Larger sets need no less overlap, so those that an overlap suffices for are the ones below
/// some number, its limit. A count is thus judged without looking up the set's size.
class overlap_limits {
 public:
  set_window window;  ///< The length filter.

  void assign(policy_ref policy, std::size_t probe_size, const sets_by_size& s) {
    window = length_filter(policy, probe_size, s);
    limits_.assign(probe_size + 1, 0);
    if (window.first >= window.end) return;
    const std::size_t end = std::size_t{s.class_of[window.end - 1]} + 1;
    std::size_t overlap = 0;
    for (std::size_t c = s.class_of[window.first]; c < end;) {
      overlap = needed_overlap(policy, probe_size, s.classes[c].size, overlap + 1);
      if (overlap > std::min<std::size_t>(probe_size, s.classes[c].size))
        break;  // Only if a policy breaks its promise.
      c = first_near(c + 1, end,
                     [&](std::size_t i) { return !policy.accepts(overlap, probe_size, s.classes[i].size); });
      limits_[overlap] = s.first_set_of(c);
    }
    for (std::size_t i = 1; i < limits_.size(); ++i) limits_[i] = std::max(limits_[i], limits_[i - 1]);
  }

  void assign(const overlap_limits& other) {
    window = other.window;
    limits_.reset(other.limits_.size());
    std::copy(other.limits_.begin(), other.limits_.end(), limits_.begin());
  }

  /// `overlap` is at most the probe's size.
  [[nodiscard]] std::uint32_t of(std::size_t overlap) const noexcept { return limits_[overlap]; }
  [[nodiscard]] bool suffices(std::size_t overlap, std::uint32_t set) const noexcept { return set < limits_[overlap]; }

  /// The least overlap from `at_least` on that suffices for a set, or one more than the probe's size.
  [[nodiscard]] std::size_t needed(std::uint32_t set, std::size_t at_least) const noexcept {
    return first_near(at_least, limits_.size(), [&](std::size_t overlap) { return suffices(overlap, set); });
  }

  /// Notes that this overlap no longer suffices from `set` on.
  void lower(std::size_t overlap, std::uint32_t set) noexcept {
    for (; overlap > 0 && limits_[overlap] > set; --overlap) limits_[overlap] = set;
  }

 private:
  buffer<std::uint32_t> limits_;
};

}  // namespace setjoin::detail
