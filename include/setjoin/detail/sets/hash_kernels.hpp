// The loops over a long set's hashes that a screen spends its time in. Every CPU gets the same results from them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/support/compiler.hpp"
#include "setjoin/detail/support/integer_hash.hpp"
#include "setjoin/detail/support/linkage.hpp"

namespace setjoin::detail {

/// A hash that is well mixed anew, but for its lowest bit, which is the mark.
constexpr std::uint64_t marked_hash(std::uint64_t hash, bool mark) noexcept {
  return (hash_integer(hash) & ~std::uint64_t{1}) | (mark ? 1U : 0U);
}

/// Those that return a pointer return the end of what they wrote. Each `out` has `spare` words more than the input.
struct hash_kernels {
  static constexpr std::size_t spare = 8;

  /// Writes each hash_integer and returns true, if each value is above the one before.
  bool (*hash_if_ascending)(std::span<const std::uint32_t> values, std::uint64_t* out);

  /// Flips the flag at each hash's upper half, modulo their number, which is a power of two. Copies the hashes up to
  /// `last`.
  std::uint64_t* (*flip_and_pick)(std::span<const std::uint64_t> hashes, std::span<char> flags, std::uint64_t last,
                                  std::uint64_t* out);

  std::size_t (*count_below)(std::span<const std::int32_t> places, std::int32_t end);

  /// Writes the marked_hash of each hash whose place is below `end`, with the mark if it is below `end_of_marked`.
  std::uint64_t* (*pick_marked)(std::span<const std::uint64_t> hashes, const std::int32_t* places,
                                std::int32_t end_of_marked, std::int32_t end, std::uint64_t* out);
};

SETJOIN_ENGINE const hash_kernels& hash_kernels_for_cpu() noexcept;

/// The kernel of that name, for any type of integer.
template <class Integer>
bool hash_if_ascending(std::span<const Integer> values, std::uint64_t* out) noexcept {
  unsigned falls = 0;
  for (std::size_t i = 1; i < values.size(); ++i) falls |= values[i - 1] < values[i] ? 0U : 1U;
  if (falls != 0) return false;
  SETJOIN_UNROLL(4)
  for (const Integer value : values) *out++ = hash_integer(static_cast<std::uint64_t>(value));
  return true;
}

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/sets/hash_kernels.inl"
#endif
