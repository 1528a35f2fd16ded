// Hashing tokens for the dictionary.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

#include "setjoin/detail/sets/collection.hpp"
#include "setjoin/detail/support/compiler.hpp"
#include "setjoin/detail/support/integer_hash.hpp"

namespace setjoin::detail {

/// Refers to a token in a stored collection, and compares as that token does.
template <class Token>
struct borrowed_token {
  const Token* token;

  explicit borrowed_token(const Token& original) : token(std::addressof(original)) {}

  friend bool operator==(const borrowed_token& a, const borrowed_token& b) { return *a.token == *b.token; }
};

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
