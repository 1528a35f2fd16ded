// Text is folded a segment at a time: a character, with any that combine with it.
#include "text/folding.hpp"

#include <unicode/uchar.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <cstring>

#include "text/accents.hpp"
#include "text/unicode.hpp"

namespace setjoin::command {
namespace {

bool has_word(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    if (is_letter_or_digit(next_character(text, at).code)) return true;
  }
  return false;
}

bool is_one_character(std::string_view text) {
  std::size_t at = 0;
  return !text.empty() && next_character(text, at).bytes.size() == text.size();
}

/// NFKC spells out characters that are no letters, and would glue the result to the words beside them.
enum class symbol_role {
  none,
  space,        ///< Spacing accents, and raised signs such as ™.
  word,         ///< Abbreviations such as № and ℃, and fractions.
  fancy_letter  ///< Letters in circles and squares, and units such as ㎏. They form words with each other and digits.
};

symbol_role role_of(character each) {
  const auto code = static_cast<UChar32>(each.code);
  const int kind = u_getIntPropertyValue(code, UCHAR_DECOMPOSITION_TYPE);
  if (kind == U_DT_NONE) return symbol_role::none;
  if (kind == U_DT_FRACTION) return symbol_role::word;
  const std::string folded = normalized(each.bytes, normal_form::nfkc_casefold);
  if (folded.starts_with(' ')) return symbol_role::space;
  if (is_letter_or_digit(each.code) || is_mark(each.code)) return symbol_role::none;
  if (kind == U_DT_SUPER || !has_word(folded)) return symbol_role::space;
  if (kind != U_DT_COMPAT && kind != U_DT_ISOLATED) return symbol_role::fancy_letter;
  return is_one_character(folded) ? symbol_role::none : symbol_role::word;  // A radical is its ideograph.
}

std::string with_symbols_apart(std::string_view segment) {
  std::string result;
  bool follows_space = false;
  for (std::size_t at = 0; at < segment.size();) {
    const character next = next_character(segment, at);
    const symbol_role role = follows_space && is_mark(next.code) ? symbol_role::space : role_of(next);
    follows_space = role == symbol_role::space;
    if (role == symbol_role::space || role == symbol_role::word) result += ' ';
    if (role != symbol_role::space) result += next.bytes;
    if (role == symbol_role::word) result += ' ';
  }
  return result;
}

std::string words_of_segment(std::string_view segment) {
  const std::string folded = normalized(with_symbols_apart(segment), normal_form::nfkc_casefold);
  std::string result;
  for (std::size_t at = 0; at < folded.size();) {
    const character next = next_character(folded, at);
    result += is_letter_or_digit(next.code) || is_mark(next.code) ? next.bytes : " ";
  }
  return result;
}

std::string unaccented_words_of_segment(std::string_view segment) { return unaccented(words_of_segment(segment)); }

/// A letter of a script that puts spaces between its words.
bool is_alphabetic(char32_t code) {
  constexpr char32_t first_east_asian = 0x2E80;
  return code < first_east_asian && u_isalpha(static_cast<UChar32>(code)) != 0;
}

/// Applies `Fold` to each segment that is not ASCII. Most are one character, so it remembers what those give.
template <std::string (*Fold)(std::string_view), bool FindsWords>
class segment_folder {
 public:
  static std::string fold(std::string_view text) {
    // There is always room for the rest of the text as it is, and for one entry.
    std::string result(text.size() + sizeof(entry), '\0');
    std::size_t filled = 0;
    // Each character is taken for a whole segment. If the next belongs to it after all, it is done again.
    std::size_t last_start = 0;
    std::size_t last_filled = 0;
    for (std::size_t at = 0; at < text.size();) {
      if (is_ascii(text[at])) {
        result[filled++] = text[at++];
        const std::size_t more = at < text.size() && is_ascii(text[at]) ? ascii_length(text.substr(at)) : 0;
        filled += text.copy(&result[filled], more, at);
        at += more;
        last_start = at - 1;
        last_filled = filled - 1;
        continue;
      }
      const std::size_t start = at;
      const entry known = entry_of(next_character(text, at));
      if (known.has(is_starter)) {
        last_start = start;
        last_filled = filled;
      }
      if (known.has(is_starter) && known.has(has_result)) {
        std::memcpy(&result[filled], &known, sizeof known);
        filled += known.size;
        continue;
      }
      const std::string folded = fold_segment(text, last_start, at);
      result.resize(std::max(result.size(), last_filled + folded.size() + (text.size() - at) + sizeof(entry)));
      last_filled = filled = last_filled + folded.copy(&result[last_filled], folded.size());
      last_start = at;
    }
    result.resize(filled);
    return result;
  }

 private:
  enum flag : std::uint8_t { is_known = 1, is_starter = 2, has_result = 4, is_fancy = 8 };

  struct entry {
    std::array<char, 6> result;  ///< Kept only if it is no longer than the character.
    std::uint8_t size;
    std::uint8_t flags;

    bool has(flag wanted) const { return (flags & wanted) != 0; }
  };

  static inline std::array<std::atomic<std::uint64_t>, 0x20000> entries{};

  static entry entry_of(character each) {
    if (each.code >= entries.size()) return describe(each);
    auto known = std::bit_cast<entry>(entries[each.code].load(std::memory_order_relaxed));
    if (!known.has(is_known)) {
      known = describe(each);
      entries[each.code].store(std::bit_cast<std::uint64_t>(known), std::memory_order_relaxed);
    }
    return known;
  }

  [[gnu::noinline]] static entry describe(character each) {
    entry known{{}, 0, is_known};
    if (has_boundary_before(each.code)) known.flags |= is_starter;
    if (FindsWords && role_of(each) == symbol_role::fancy_letter) {
      known.flags |= is_fancy;
    } else if (const std::string result = Fold(each.bytes); result.size() <= each.bytes.size()) {
      known.size = static_cast<std::uint8_t>(result.copy(known.result.data(), known.result.size()));
      known.flags |= has_result;
    }
    return known;
  }

  static bool starts_segment(std::string_view text, std::size_t at) {
    return at == text.size() || is_ascii(text[at]) || entry_of(next_character(text, at)).has(is_starter);
  }

  /// Moves `end` on to the segment's. Sorting a run of marks takes quadratic time, so one longer than any language's is
  /// cut.
  [[gnu::noinline]] static std::string fold_segment(std::string_view text, std::size_t start, std::size_t& end) {
    constexpr std::size_t most_bytes = 1024;
    while (!starts_segment(text, end) && end - start < most_bytes) next_character(text, end);
    std::string folded = Fold(text.substr(start, end - start));
    if (std::size_t at = start; !entry_of(next_character(text, at)).has(is_fancy)) return folded;
    if (start > 0 && is_alphabetic(character_before(text, start).code)) folded.insert(0, 1, ' ');
    if (std::size_t at = end; at < text.size() && is_alphabetic(next_character(text, at).code)) folded += ' ';
    return folded;
  }
};

std::string names_of_segment(std::string_view segment) { return normalized(segment, normal_form::nfkc_casefold); }

}  // namespace

std::string folded_words(std::string_view text) { return segment_folder<words_of_segment, true>::fold(text); }

std::string folded_words_without_accents(std::string_view text) {
  return segment_folder<unaccented_words_of_segment, true>::fold(text);
}

std::string without_accents(std::string_view text) { return segment_folder<unaccented, false>::fold(text); }

std::string loose_name(std::string_view name) {
  const std::string folded = segment_folder<names_of_segment, false>::fold(name);
  std::string result;
  for (std::size_t at = 0; at < folded.size();) {
    const character next = next_character(folded, at);
    if (!is_space(next.code)) {
      for (const char byte : next.bytes) result += ascii_lower(byte);
    } else if (!result.ends_with(' ')) {
      result += ' ';
    }
  }
  return std::string(trimmed(result));
}

}  // namespace setjoin::command
