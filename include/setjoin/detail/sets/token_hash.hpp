// Hashing tokens for the dictionary.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

#include "setjoin/detail/sets/collection.hpp"
#include "setjoin/detail/support/compiler.hpp"

namespace setjoin::detail {

/// Refers to a token in a stored collection, and compares as that token does.
template <class Token>
struct borrowed_token {
  const Token* token;

  explicit borrowed_token(const Token& original) : token(std::addressof(original)) {}

  friend bool operator==(const borrowed_token& a, const borrowed_token& b) { return *a.token == *b.token; }
};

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

template <class Token>
std::uint64_t hash_token(const Token& token) {
  if constexpr (integer_token<Token>) {
    return scrambled(static_cast<std::uint64_t>(token));
  } else if constexpr (std::same_as<Token, mixed_integer>) {
    return scrambled(token.bits);
  } else if constexpr (text_token<Token>) {
    return scrambled(std::hash<std::string_view>{}(token));
  } else {
    return scrambled(std::hash<Token>{}(token));
  }
}

template <class Token>
std::uint64_t hash_token(const borrowed_token<Token>& borrowed) {
  return hash_token(*borrowed.token);
}

/// Starts loading what comparing a key will read, if that lies outside it.
template <class Key>
SETJOIN_ALWAYS_INLINE void prefetch_token(const Key& /*key*/) noexcept {}

template <class Token>
SETJOIN_ALWAYS_INLINE void prefetch_token(const borrowed_token<Token>& key) noexcept {
  prefetch(key.token);
}

SETJOIN_ALWAYS_INLINE void prefetch_token(std::string_view key) noexcept { prefetch(key.data()); }

}  // namespace setjoin::detail
