// Verifying the few pairs that a method's bounds cannot rule out.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/compiler.hpp"

namespace setjoin::detail {

inline candidate_pair as_candidate(set_view small, set_view large, std::uint32_t first_element, std::uint32_t needed) {
  return {
      small.data(),  large.data(), static_cast<std::uint32_t>(small.size()), static_cast<std::uint32_t>(large.size()),
      first_element, needed};
}

/// Holds a pair back only until a few more have come, so that their sets load from memory together.
class pair_verifier {
 public:
  pair_verifier(const kernel_table& kernels, pair_writer& writer) : kernels_(kernels), writer_(writer) {}

  /// The classes must be partners. The pair is written if it matches and shares no element below `first_element`.
  void add(const join_pass& pass, std::uint32_t small, std::uint32_t small_class, std::uint32_t large,
           std::uint32_t large_class, std::uint32_t first_element) {
    const size_class& small_of = pass.small().classes[small_class];
    const size_class& large_of = pass.large().classes[large_class];
    const set_view small_set = pass.small().in_class(small_of, small);
    const set_view large_set = pass.large().in_class(large_of, large);
    for (const set_view set : {small_set, large_set}) {
      prefetch(set.data());
      prefetch(set.data() + column_width - 1);
    }
    pairs_[count_] = as_candidate(small_set, large_set, first_element, pass.needed(small_class, large_class));
    sets_[count_] = {&pass, small, large, small_of.size, large_of.size};
    if (++count_ == capacity) flush();
  }

  SETJOIN_NEVER_INLINE void flush() {
    const std::size_t count = std::exchange(count_, 0);
    if (count == 0) return;
    kernels_.verify({pairs_.data(), count}, sets_[0].pass->small().weights.of_element);
    // The matches are gathered without a branch, for it would be a coin toss.
    std::array<std::uint8_t, capacity> matches{};
    std::size_t found = 0;
    for (std::size_t i = 0; i < count; ++i) {
      matches[found] = static_cast<std::uint8_t>(i);
      found += pairs_[i].overlap > 0 ? 1U : 0U;
    }
    writer_.add(true, [&](unscored_match* out) {
      for (std::size_t i = 0; i < found; ++i) out[i] = match_at(matches[i]);
      return out + found;
    });
  }

 private:
  static constexpr std::size_t capacity = 64;

  struct set_pair {
    const join_pass* pass;
    std::uint32_t small;
    std::uint32_t large;
    std::uint32_t small_size;
    std::uint32_t large_size;
  };

  [[nodiscard]] unscored_match match_at(std::size_t index) const noexcept {
    const auto [pass, small_set, large_set, small_size, large_size] = sets_[index];
    const candidate_pair& pair = pairs_[index];
    const std::uint32_t small = pass->small().position[small_set];
    const std::uint32_t large = pass->large().position[large_set];
    return pass->small_is_r() ? unscored_match{small, large, pair.overlap, small_size, large_size}
                              : unscored_match{large, small, pair.overlap, large_size, small_size};
  }

  const kernel_table& kernels_;
  pair_writer& writer_;
  std::array<candidate_pair, capacity> pairs_{};
  std::array<set_pair, capacity> sets_{};
  std::size_t count_ = 0;
};

}  // namespace setjoin::detail
