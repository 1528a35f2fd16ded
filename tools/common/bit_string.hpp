// Bits as text: 0110, 0 1 1 0, [0, 1, 1, 0], [0. 1. 1. 0.], 0.0e+00 1.0e+00 or false,true,true,false.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "common/borrowed.hpp"

namespace setjoin::common {

/// Calls `visit(bit)` for each bit, and returns the rest of `text` from the first thing that is none.
template <class Visit>
std::string_view for_each_bit(std::string_view text, Visit visit) {
  constexpr std::string_view between_bits = ",;|[](){}'\"";
  const auto take_word = [&](std::string_view word) {
    const auto same = [](char wanted, char found) { return wanted == ascii_lower(found); };
    if (text.size() < word.size() || !std::equal(word.begin(), word.end(), text.begin(), same)) return false;
    text.remove_prefix(word.size());
    return true;
  };
  const auto past_zeros = [&](std::size_t at) { return std::min(text.find_first_not_of('0', at), text.size()); };
  while (!text.empty()) {
    if (const char byte = text.front(); byte == '0' || byte == '1') {
      std::size_t end = 1;
      if (text.size() > 1 && text[1] == '.') end = past_zeros(2);
      if (text.substr(end).starts_with("e+0") || text.substr(end).starts_with("E+0")) end = past_zeros(end + 2);
      if (end > 1 && end < text.size() && is_digit(text[end])) break;
      text.remove_prefix(end);
      visit(byte == '1');
    } else if (is_ascii_space(byte) || between_bits.find(byte) != std::string_view::npos) {
      text.remove_prefix(1);
    } else if (const bool is_true = take_word("true"); is_true || take_word("false")) {
      visit(is_true);
    } else {
      break;
    }
  }
  return text;
}

}  // namespace setjoin::common
