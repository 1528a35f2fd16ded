// The kinds of character that need no Unicode tables.
#pragma once

#include <string_view>

#include "common/borrowed.hpp"

namespace setjoin::common {

constexpr bool is_control(char32_t code) { return code < 0x20 || (code >= 0x7F && code < 0xA0); }

inline constexpr char32_t not_a_character = 0xFFFFFFFF;

struct character {
  char32_t code;  ///< not_a_character if the bytes are not UTF-8.
  std::string_view bytes;
};

/// The character at text[at], which must exist. Moves `at` past it, or past the start of one that is not complete.
[[gnu::always_inline]] inline character next_character(std::string_view text, std::size_t& at) {
  const std::size_t start = at;
  char32_t code = static_cast<unsigned char>(text[at++]);
  if (code < 0x80) return {code, {&text[start], 1}};
  if (code < 0xC2 || code > 0xF4) return {not_a_character, {&text[start], 1}};
  // The second byte's range rules out overlong forms, surrogates and what lies past U+10FFFF.
  char least = code == 0xE0 ? '\xA0' : code == 0xF0 ? '\x90' : '\x80';
  char most = code == 0xED ? '\x9F' : code == 0xF4 ? '\x8F' : '\xBF';
  int missing = code < 0xE0 ? 1 : code < 0xF0 ? 2 : 3;
  code &= 0x3FU >> missing;
  for (; missing > 0 && at < text.size() && is_between(text[at], least, most);
       --missing, least = '\x80', most = '\xBF') {
    code = code << 6 | (static_cast<unsigned char>(text[at++]) & 0x3FU);
  }
  return {missing > 0 ? not_a_character : code, {&text[start], at - start}};
}

}  // namespace setjoin::common
