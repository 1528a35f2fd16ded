// What a similarity measure must offer to be used in a join.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <concepts>
#include <cstddef>

namespace setjoin {

/// A measure with its threshold, as functions of the overlap and the two sizes.
///
/// A policy promises that a match stays a match, and its score does not fall, when either set gains a token of the
/// other or loses one that the other lacks. Every filter is derived from that. The library asks only about overlaps
/// from 1 to the smaller size, but also about sizes that the input lacks, and from several threads at once.
///
/// Each call tries the promise on many sizes first, and throws std::invalid_argument if it finds it broken. A condition
/// such as "both sets have five tokens" or "not identical" breaks it, and belongs in the sink.
///
/// A member `symmetric` that is true says that R and S may change places. Without it a self-join reports ordered pairs.
template <class Policy>
concept similarity_policy =
    requires(const Policy& policy, std::size_t overlap, std::size_t r_size, std::size_t s_size) {
      { policy.accepts(overlap, r_size, s_size) } -> std::convertible_to<bool>;
      { policy.score(overlap, r_size, s_size) } -> std::convertible_to<double>;
    };

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
