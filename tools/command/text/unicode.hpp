// The little that the command asks of Unicode. All text inside the program is UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "shared.hpp"

namespace setjoin::command {

bool is_space(char32_t code);
bool is_letter_or_digit(char32_t code);
bool is_mark(char32_t code);

/// The character that ends before text[end], which must exist.
inline character character_before(std::string_view text, std::size_t end) {
  --end;
  while (end > 0 && is_continuation(text[end])) --end;
  return next_character(text, end);
}

enum class normal_form { nfc, nfd, nfkc_casefold };

/// For short texts: a long run of marks takes quadratic time.
std::string normalized(std::string_view text, normal_form form);

/// Whether text that is cut before this character can be brought into any normal form piece by piece.
bool has_boundary_before(char32_t code);

}  // namespace setjoin::command
