// The tokens that match names and titles best: whole words for those that agree, and grams for those that nearly do.
//
// A *term* is what stands between white space. Its tokens are each run of letters, each run of digits, the term without
// its punctuation, and the 3-grams of that. So KX-TG9 has kx, tg, 9, kxtg9, #kx, kxt, xtg, tg9 and g9$, and shares
// tokens with both KXTG9 and KX TG 9. No token spans two terms, so their order does not matter.
#pragma once

#include <cstddef>
#include <string_view>

#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/text/bytes.hpp"
#include "setjoin/detail/text/token_range.hpp"
#include "setjoin/detail/text/words.hpp"

namespace setjoin::detail {

class mixed_tokens {
 public:
  static std::size_t most_tokens(std::string_view term) noexcept { return 2 * term.size() + 1; }

  /// Calls `add(token)` with each of a term's tokens, which are padded. `term` is as word_finder::blanked gives it.
  template <class Add>
  SETJOIN_ALWAYS_INLINE void for_each(std::string_view term, Add add) {
    const std::string_view marked = marked_without_spaces(term);
    const std::string_view whole = marked.substr(1, marked.size() - 2);
    if (whole.empty()) return;
    for (std::size_t start = 0, end = 0; start < term.size(); start = end) {
      end = end_of_run(term, start);
      if (term[start] != ' ' && end - start < whole.size()) add(term.substr(start, end - start));
    }
    add(whole);
    for (const std::string_view gram : token_range({marked, window_unit::character, 3})) add(gram);
  }

 private:
  /// Of the run of spaces, of digits or of letters that starts there.
  static std::size_t end_of_run(std::string_view term, std::size_t start) noexcept {
    const auto is_alike = [first = term[start]](char byte) {
      return (byte == ' ') == (first == ' ') && is_digit(byte) == is_digit(first);
    };
    std::size_t end = start + 1;
    while (end < term.size() && is_alike(term[end])) ++end;
    return end;
  }

  /// Padded, and with one mark at each end.
  std::string_view marked_without_spaces(std::string_view term) {
    marked_.reset(term.size() + 2 + padding_bytes);
    char* end = marked_.data();
    *end++ = start_mark;
    for (const char byte : term) {
      if (byte != ' ') *end++ = byte;
    }
    *end++ = end_mark;
    return {marked_.data(), end};
  }

  buffer<char> marked_;
};

}  // namespace setjoin::detail
