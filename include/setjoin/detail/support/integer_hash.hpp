// Mixing the bits of a word.
#pragma once

#include <cstdint>

namespace setjoin::detail {

/// 2^64 over the golden ratio.
inline constexpr std::uint64_t hash_multiplier = 0x9e37'79b9'7f4a'7c15;

/// An integer's hash, which can be undone. Only its upper half is well mixed.
constexpr std::uint64_t hash_integer(std::uint64_t value) noexcept { return (value ^ value >> 32) * hash_multiplier; }

/// Spreads every bit over the word, for std::hash is often the identity.
constexpr std::uint64_t scrambled(std::uint64_t value) noexcept {
  value = (value ^ (value >> 32)) * hash_multiplier;
  value = (value ^ (value >> 29)) * hash_multiplier;
  return value ^ (value >> 32);
}

}  // namespace setjoin::detail
