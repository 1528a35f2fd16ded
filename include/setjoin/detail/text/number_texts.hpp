// The engine's entry point (see linkage.hpp) for collections that setjoin::text made.
#pragma once

#include <concepts>
#include <span>

#include "setjoin/detail/sets/collection.hpp"
#include "setjoin/detail/sets/numbered_sets.hpp"
#include "setjoin/detail/support/linkage.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/detail/text/token_range.hpp"

namespace setjoin::detail {

template <class Sets>
concept array_of_texts = std::ranges::contiguous_range<Sets> && std::ranges::sized_range<Sets> &&
                         std::same_as<std::ranges::range_value_t<Sets>, token_range>;

template <array_of_texts Sets>
inline constexpr bool is_shareable<Sets> = true;

/// Numbers the tokens on all threads, and those of shingles without reading each one's text.
SETJOIN_ENGINE numbered_sets number_texts(const task_runner& runner, std::span<const token_range> r,
                                          std::span<const token_range> s);

/// What number_tokens does with these. `s` is null for a self-join.
template <array_of_texts R, array_of_texts S>
numbered_sets number_own_tokens(const task_runner& runner, R& r, S* s) {
  return number_texts(runner, r, s == nullptr ? std::span<const token_range>() : *s);
}

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/text/number_texts.inl"
#endif
