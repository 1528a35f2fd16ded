// A symmetric policy for questions in which the order of a pair does not matter.
#pragma once

#include <cstddef>

#include "setjoin/detail/similarity/policy_ref.hpp"

namespace setjoin::detail {

/// Accepts a pair if the policy does in either order. It keeps the promise if that does, but has no scores.
struct either_way {
  static constexpr bool symmetric = true;

  policy_ref policy;

  [[nodiscard]] bool accepts(std::size_t overlap, std::size_t a_size, std::size_t b_size) const {
    return policy.accepts(overlap, a_size, b_size) || policy.accepts(overlap, b_size, a_size);
  }
  [[nodiscard]] static double score(std::size_t /*overlap*/, std::size_t /*a_size*/, std::size_t /*b_size*/) {
    return 1;
  }

  /// It may refer to this.
  [[nodiscard]] policy_ref ref() const { return policy.symmetric() ? policy : policy_ref(*this).trusted(); }
};

}  // namespace setjoin::detail
