// Bytes as text that any engine passes unharmed: the alphabet of RFC 4648, without padding.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "common/errors.hpp"

namespace setjoin::worker {

inline constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

inline void append_base64(std::string_view bytes, std::string& text) {
  const std::size_t start = text.size();
  text.resize(start + (bytes.size() + 2) / 3 * 4);
  char* out = text.data() + start;
  const auto write = [&](const char* three) {
    std::uint32_t bits = 0;
    for (std::size_t at = 0; at < 3; ++at) bits = bits << 8 | static_cast<unsigned char>(three[at]);
    for (const unsigned shift : {18U, 12U, 6U, 0U}) *out++ = base64_digits[bits >> shift & 63];
  };
  const std::size_t whole = bytes.size() / 3 * 3;
  for (std::size_t at = 0; at < whole; at += 3) write(&bytes[at]);
  if (std::array<char, 3> last{}; bytes.copy(last.data(), last.size(), whole) > 0) write(last.data());
  text.resize(start + (4 * bytes.size() + 2) / 3);
}

/// Throws content_error if `text` is not base64.
inline void append_decoded(std::string_view text, std::string& bytes) {
  static constexpr std::uint8_t no_digit = 64;
  static constexpr auto values = [] {
    std::array<std::uint8_t, 256> all{};
    all.fill(no_digit);
    for (std::uint8_t value = 0; const char digit : base64_digits) all[static_cast<unsigned char>(digit)] = value++;
    return all;
  }();
  const std::size_t start = bytes.size();
  bytes.resize(start + (text.size() + 3) / 4 * 3);
  char* out = bytes.data() + start;
  unsigned seen = 0;
  const auto read = [&](const char* four) {
    std::uint32_t bits = 0;
    for (std::size_t at = 0; at < 4; ++at) {
      const std::uint8_t value = values[static_cast<unsigned char>(four[at])];
      seen |= value;
      bits = bits << 6 | value;
    }
    for (const unsigned shift : {16U, 8U, 0U}) *out++ = static_cast<char>(bits >> shift);
  };
  const std::size_t whole = text.size() / 4 * 4;
  for (std::size_t at = 0; at < whole; at += 4) read(&text[at]);
  if (std::array last{'A', 'A', 'A', 'A'}; text.copy(last.data(), last.size(), whole) > 0) read(last.data());
  if ((seen & no_digit) != 0 || text.size() % 4 == 1) throw common::content_error("a field is not in base64");
  bytes.resize(start + 3 * text.size() / 4);
}

}  // namespace setjoin::worker
