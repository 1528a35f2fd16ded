// What the escapes of JSON and of Python have in common.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "common/borrowed.hpp"

namespace setjoin::common {

/// -1 for a byte that is no hexadecimal digit.
constexpr int hex_value(char byte) noexcept {
  if (is_digit(byte)) return byte - '0';
  return is_between(ascii_lower(byte), 'a', 'f') ? ascii_lower(byte) - 'a' + 10 : -1;
}

/// Takes `count` hexadecimal digits off `text`.
constexpr std::optional<char32_t> take_hex(std::string_view& text, std::size_t count) noexcept {
  if (text.size() < count) return std::nullopt;
  char32_t value = 0;
  for (const char byte : text.substr(0, count)) {
    if (hex_value(byte) < 0) return std::nullopt;
    value = value * 16 + static_cast<char32_t>(hex_value(byte));
  }
  text.remove_prefix(count);
  return value;
}

/// Takes off `text` the `digits` that name a character, and after half of a surrogate pair the \u of its other half.
/// A half that stands alone, as where a text was cut inside an emoji, is the replacement character.
constexpr std::optional<char32_t> take_numbered_character(std::string_view& text, std::size_t digits) noexcept {
  constexpr char32_t replacement_character = 0xFFFD;
  const std::optional<char32_t> code = take_hex(text, digits);
  if (!code || *code > 0x10FFFF) return std::nullopt;
  if (*code < 0xD800 || *code > 0xDFFF) return code;
  if (*code > 0xDBFF || !text.starts_with("\\u")) return replacement_character;
  std::string_view rest = text.substr(2);
  const char32_t low = take_hex(rest, 4).value_or(0);
  if (low < 0xDC00 || low > 0xDFFF) return replacement_character;
  text = rest;
  return 0x10000 + ((*code - 0xD800) << 10) + (low - 0xDC00);
}

/// What a backslash makes of each byte that JSON lets follow it, other than u; NUL for the rest.
inline constexpr std::array<char, 256> escaped_bytes = [] {
  constexpr std::string_view letters = "\"\\/bfnrt";
  constexpr std::string_view meanings = "\"\\/\b\f\n\r\t";
  std::array<char, 256> all{};
  for (std::size_t i = 0; i < letters.size(); ++i) all[static_cast<unsigned char>(letters[i])] = meanings[i];
  return all;
}();

/// Writes up to four bytes of UTF-8, and returns their end.
constexpr char* write_utf8(char32_t code, char* out) noexcept {
  const int continuations = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const char32_t lead = continuations == 0 ? 0 : 0xFF80U >> continuations;
  *out++ = static_cast<char>(lead | code >> 6 * continuations);
  for (int left = continuations - 1; left >= 0; --left) *out++ = static_cast<char>(0x80 | (code >> 6 * left & 0x3F));
  return out;
}

}  // namespace setjoin::common
