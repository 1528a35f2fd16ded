// Holding a user's policy to its promise (see similarity_policy), on which every filter rests.
//
// To try all overlaps and sizes would take longer than a join. So this tries all small ones, and beyond those sizes
// that grow by half. From each match it goes one step and the whole way in each direction that the promise covers.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <stdexcept>

#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/compiler.hpp"

namespace setjoin::detail {

class promise_trial {
 public:
  /// Scores matter only to a ranked question. All sizes up to `dense` are tried.
  promise_trial(policy_ref policy, bool with_scores, std::size_t dense = least_dense) noexcept
      : policy_(policy), with_scores_(with_scores), dense_(std::max(dense, least_dense)) {}

  /// For sets of R with `r_size` tokens, against those of S up to `largest`. Throws std::invalid_argument.
  SETJOIN_NEVER_INLINE void try_size(std::size_t r_size, std::size_t largest) const {
    for (std::size_t s_size = 1; s_size <= largest; s_size = after(s_size, largest)) try_sizes(r_size, s_size);
    if (r_size > dense_ && r_size <= largest) try_sizes(r_size, r_size);
  }

  /// For all sizes of both sides.
  SETJOIN_NEVER_INLINE void try_all(std::size_t largest_r, std::size_t largest_s) const {
    for (std::size_t size = 1; size <= largest_r; size = after(size, largest_r)) try_size(size, largest_s);
    const promise_trial reverse(policy_.swapped(), with_scores_, dense_);
    for (std::size_t size = 1; size <= largest_s; size = after(size, largest_s)) reverse.try_size(size, largest_r);
  }

 private:
  static constexpr std::size_t least_dense = 24;

  struct pair_shape {
    std::size_t overlap;
    std::size_t r_size;
    std::size_t s_size;
  };

  [[nodiscard]] std::size_t after(std::size_t size, std::size_t last) const noexcept {
    return size < dense_ || size >= last ? size + 1 : std::min(size + size / 2, last);
  }

  /// Here only S's set changes: it gains tokens of R's, or loses its others, or both.
  void try_sizes(std::size_t r_size, std::size_t s_size) const {
    const std::size_t most = std::min(r_size, s_size);
    for (std::size_t short_by = 0; short_by < most; short_by = after(short_by, most - 1)) {
      const std::size_t overlap = most - short_by;
      if (!policy_.accepts(overlap, r_size, s_size)) continue;
      const std::size_t gain = overlap < r_size ? 1 : 0;
      for (const pair_shape closer : {pair_shape{overlap + gain, r_size, s_size + gain},
                                      {overlap, r_size, std::max(s_size - 1, overlap)},
                                      {overlap, r_size, overlap},
                                      {r_size, r_size, s_size + r_size - overlap},
                                      {r_size, r_size, r_size}}) {
        require_no_worse({overlap, r_size, s_size}, closer);
      }
    }
  }

  void require_no_worse(pair_shape from, pair_shape to) const {
    if (!policy_.accepts(to.overlap, to.r_size, to.s_size)) refuse("accepts", from, "but not", to);
    if (!with_scores_) return;
    constexpr double rounding = 1e-6;  // The relative error of a score that was worked out in floats.
    const double before = policy_.score(from.overlap, from.r_size, from.s_size);
    if (policy_.score(to.overlap, to.r_size, to.s_size) < before - rounding * std::max(before, -before)) {
      refuse("scores", from, "higher than", to);
    }
  }

  [[noreturn]] SETJOIN_NEVER_INLINE void refuse(const char* verb, pair_shape from, const char* link,
                                                pair_shape to) const {
    if (policy_.is_swapped()) {
      from = {from.overlap, from.s_size, from.r_size};
      to = {to.overlap, to.s_size, to.r_size};
    }
    std::array<char, 400> message{};
    static_cast<void>(std::snprintf(
        message.data(), message.size(),
        "setjoin: the policy breaks its promise: it %s sets of sizes %zu and %zu that share %zu tokens, %s the closer "
        "sets of sizes %zu and %zu that share %zu; put such a condition in the sink",
        verb, from.r_size, from.s_size, from.overlap, link, to.r_size, to.s_size, to.overlap));
    throw std::invalid_argument(message.data());
  }

  policy_ref policy_;
  bool with_scores_;
  std::size_t dense_;
};

/// Returns the policy, marked as trusted. The trial takes about a hundredth of the time of a join of so many tokens.
inline policy_ref checked(policy_ref policy, std::size_t largest_r, std::size_t largest_s, std::size_t tokens,
                          bool with_scores) {
  constexpr std::size_t tokens_per_shape = 64;
  std::size_t dense = 1;
  while (dense * dense * dense * tokens_per_shape < tokens) ++dense;
  if (!policy.is_trusted()) promise_trial(policy, with_scores, dense).try_all(largest_r, largest_s);
  return policy.trusted();
}

/// For one thread's queries. A trial takes longer than a query, so it remembers those that were passed.
class promise_checker {
 public:
  void check(const policy_ref& policy, std::size_t size, std::size_t largest, bool with_scores) {
    if (policy.is_trusted() || size == 0) return;
    const std::uint64_t fingerprint = policy.fingerprint();
    const std::uint64_t trial = fingerprint + (std::uint64_t{largest} << 32 | size << 1 | (with_scores ? 1U : 0U));
    std::uint64_t& passed = passed_[(fingerprint + size) % passed_.size()];
    if (fingerprint != 0 && passed == trial) return;
    promise_trial(policy, with_scores).try_size(size, largest);
    passed = trial;
  }

 private:
  std::array<std::uint64_t, 256> passed_{};
};

}  // namespace setjoin::detail
