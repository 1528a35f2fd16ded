// Users' text and counts in messages.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/characters.hpp"

namespace setjoin::common {

/// In quotes, cut if long, and with ? for each character that could steer a terminal and each byte that is not UTF-8.
inline std::string in_quotes(std::string_view text) {
  constexpr std::size_t most_bytes = 80;
  std::string result = "'";
  std::size_t at = 0;
  while (at < text.size() && at < most_bytes) {
    const character next = next_character(text, at);
    result += next.code == not_a_character || is_control(next.code) ? "?" : next.bytes;
  }
  return result + (at < text.size() ? "...'" : "'");
}

/// "1 record", "2 records".
inline std::string counted(std::uint64_t count, std::string_view noun) {
  return std::to_string(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

}  // namespace setjoin::common
