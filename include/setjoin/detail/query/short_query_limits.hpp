// What a threshold asks of a short query's matches, remembered from one query to the next.
//
// It depends only on the query's size, and to work it out takes about as long as the search itself.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/compiler.hpp"

namespace setjoin::detail {

/// For one thread.
class short_query_limits {
 public:
  struct limits {
    size_range sizes;                 ///< Of the sets that can match.
    std::uint32_t most_distance = 0;  ///< The most tokens in which a match and the query's known ones differ.
    std::uint64_t era = 0;
  };

  /// The query has `size` tokens, of which its signature stands for `known`, and no set is larger than `largest`. The
  /// result lasts until the next call. It is null for a long query, and for a policy that has no identity.
  const limits* find(const policy_ref& policy, std::size_t size, std::size_t known, std::uint32_t largest) {
    if (size >= long_query) return nullptr;
    const policy_ref::identity_words identity = policy.identity();
    if (identity.type == 0) return nullptr;
    if (identity != identity_ || largest != largest_) ++era_;
    identity_ = identity;
    largest_ = largest;
    limits& found = table_[size * (size + 1) / 2 + known];
    if (found.era != era_) found = work_out(policy, size, static_cast<std::uint32_t>(known));
    return &found;
  }

 private:
  static constexpr std::size_t long_query = 32;

  /// For each overlap, the largest set that it suffices for differs most from the query.
  [[nodiscard]] SETJOIN_NEVER_INLINE limits work_out(const policy_ref& policy, std::size_t size,
                                                     std::uint32_t known) const {
    limits out{.sizes = {}, .era = era_};
    const std::uint32_t most_overlap = std::min(known, largest_);
    for (std::uint32_t overlap = most_overlap; overlap > 0 && policy.accepts(overlap, size, overlap); --overlap) {
      const auto is_too_large = [&](std::uint32_t other) { return !policy.accepts(overlap, size, other); };
      const std::uint32_t largest = first_near(overlap + 1, largest_ + 1, is_too_large) - 1;
      out.sizes = {overlap, std::max(out.sizes.max, largest)};
      out.most_distance = std::max(out.most_distance, (known - overlap) + (largest - overlap));
    }
    return out;
  }

  policy_ref::identity_words identity_;
  std::uint32_t largest_ = 0;
  std::uint64_t era_ = 0;  // Rises whenever either of those changes.
  std::array<limits, long_query*(long_query + 1) / 2> table_{};
};

}  // namespace setjoin::detail
