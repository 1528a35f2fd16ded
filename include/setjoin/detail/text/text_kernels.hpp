// The steps that cutting and hashing a long text spends its time in. Every CPU gets the same results from them.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "setjoin/detail/support/integer_hash.hpp"
#include "setjoin/detail/support/linkage.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

/// Word i begins at `starts[i]`, and ends before the space before the next. So there is one start more than words.
using word_starts = std::span<const char* const>;

struct text_kernels {
  static constexpr std::size_t most_words = 256;

  /// Writes `as_in_word` of each byte. The text's size is a multiple of `padding_bytes`, and `out` is apart from it.
  void (*blank_all_but_words)(std::string_view text, char* out);

  /// Copies `text` but for each space that follows no word, and returns the end. Its size is a multiple of
  /// `padding_bytes`. Both it and `out` are padded.
  char* (*squeeze_spaces)(std::string_view text, bool follows_word, char* out);

  /// For the words of a padded text that end at `next` or later, writes where the word after would begin, and returns
  /// their number. It stops once it has `enough`, and moves `next` on: past the text's size, if it is through. It may
  /// write `padding_bytes` starts beyond `enough`, of which less than half count.
  std::size_t (*list_words)(std::string_view text, std::size_t& next, const char** out, std::size_t enough);

  /// Writes hash_integer of the `sum_of_words` of each run of `length` words. There are at least that many words, and
  /// at most `most_words`, for which `hashes` has room.
  void (*hash_shingles)(word_starts starts, std::size_t length, std::uint64_t* hashes);
};

SETJOIN_ENGINE const text_kernels& text_kernels_for_cpu() noexcept;

/// In lower case, or a space if it is no part of a word. Each step gives a byte, or GCC would widen its vectors.
SETJOIN_ALWAYS_INLINE char as_in_word(char byte) noexcept {
  const auto lower = static_cast<char>(byte | 0x20);
  const char unless_letter = is_digit(byte) != !is_ascii(byte) ? byte : ' ';
  return is_between(lower, 'a', 'z') ? lower : unless_letter;
}

/// Writes `change(byte)` for each byte of a text whose size is a multiple of `padding_bytes`. Compilers vectorise it.
template <class Change>
SETJOIN_ALWAYS_INLINE void change_bytes(std::string_view text, char* __restrict out, Change change) noexcept {
  for (std::size_t base = 0; base < text.size(); base += padding_bytes) {
    for (std::size_t at = 0; at < padding_bytes; ++at) out[base + at] = change(text[base + at]);
  }
}

inline constexpr int word_hash_rotation = 29;

/// Of a padded word. No branch depends on the size of one of up to 16 bytes: it is taken as its first 8 and its last 8.
SETJOIN_ALWAYS_INLINE std::uint64_t hash_word(std::string_view word) noexcept {
  const std::size_t head = std::min<std::size_t>(word.size(), 8);
  const char* const bytes = word.data();
  std::uint64_t hash = load_first_bytes(bytes, head) + word.size();
  if (word.size() > 16) [[unlikely]] {
    for (std::size_t at = 8; at + 8 < word.size(); at += 8)
      hash = std::rotl(hash * hash_multiplier, word_hash_rotation) ^ load_bytes(bytes + at);
  }
  return std::rotl(hash * hash_multiplier, word_hash_rotation) + load_first_bytes(bytes + word.size() - head, head);
}

/// Karp and Rabin's polynomial of the hashes of a padded token's words.
inline std::uint64_t sum_of_words(std::string_view token) noexcept {
  for (std::uint64_t sum = 0;;) {
    const std::size_t size = std::min(token.find(' '), token.size());
    sum = sum * hash_multiplier + hash_word(token.substr(0, size));
    if (size == token.size()) return sum;
    token.remove_prefix(size + 1);
  }
}

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/text/text_kernels.inl"
#endif
