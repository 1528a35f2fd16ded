// A list in a cell, as JSON or Python writes it: ["a", "b"], ['a', 'b'], (1, 2), {'a'}, or NumPy's ['a' 'b'].
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include "common/escapes.hpp"

#include "common/borrowed.hpp"

namespace setjoin::common {

class list_literal {
 public:
  /// False unless all of the trimmed `text` is a flat list of strings, numbers and constants.
  bool parse(std::string_view text) {
    bytes_.clear();
    ends_.clear();
    if (text == "set()" || text == "frozenset()") return true;
    if (text.starts_with("frozenset({") && text.ends_with(')')) {
      text.remove_prefix(text.find('{'));
      text.remove_suffix(1);
    }
    if (!is_bracketed(text)) return false;
    const bool is_tuple = text.front() == '(';
    bool has_comma = false;
    for (rest_ = trimmed(text.substr(1, text.size() - 2)); !rest_.empty();) {
      if (!take_item()) return false;
      const std::size_t before = rest_.size();
      rest_ = trimmed(rest_);
      has_comma |= rest_.starts_with(',');
      if (rest_.starts_with(',')) rest_ = trimmed(rest_.substr(1));
      if (rest_.size() == before && before > 0) return false;
    }
    return !is_tuple || has_comma || ends_.empty();  // (1999) is a remark, not a tuple.
  }

  /// Calls `visit(item)` for each item of the list that was parsed. Null, None and NaN are none.
  template <class Visit>
  void for_each_item(Visit visit) const {
    for (std::size_t start = 0; const std::size_t end : ends_) {
      visit(std::string_view(bytes_).substr(start, end - start));
      start = end;
    }
  }

  static bool is_bracketed(std::string_view text) noexcept {
    const std::size_t kind = text.size() < 2 ? npos : std::string_view("[({").find(text.front());
    return kind != npos && text.back() == "])}"[kind];
  }

 private:
  static constexpr std::size_t npos = std::string_view::npos;

  bool take_item() {
    // NumPy 2 names the type of each item of a list, as in np.str_('a') and np.int64(7).
    const std::size_t opening = rest_.starts_with("np.") ? rest_.find('(') : npos;
    if (opening != npos) rest_.remove_prefix(opening + 1);
    if (rest_.starts_with("u'") || rest_.starts_with("u\"")) rest_.remove_prefix(1);
    if (!(rest_.starts_with('"') || rest_.starts_with('\'') ? take_string() : take_constant())) return false;
    if (opening == npos) return true;
    if (!rest_.starts_with(')')) return false;
    rest_.remove_prefix(1);
    return true;
  }

  char take_byte() noexcept {
    const char byte = rest_.front();
    rest_.remove_prefix(1);
    return byte;
  }

  bool take_string() {
    const char quote = take_byte();
    while (!rest_.empty()) {
      const char byte = take_byte();
      if (byte == quote) {
        ends_.push_back(bytes_.size());
        return true;
      }
      if (byte != '\\') {
        bytes_ += byte;
      } else if (rest_.empty() || !take_escape()) {
        return false;
      }
    }
    return false;
  }

  bool take_escape() {
    const char letter = take_byte();
    if (letter == 'x' || letter == 'u' || letter == 'U') {
      const auto code = take_numbered_character(rest_, letter == 'x' ? 2 : letter == 'u' ? 4 : 8);
      std::array<char, 4> utf8{};
      if (code) bytes_.append(utf8.data(), write_utf8(*code, utf8.data()));
      return code.has_value();
    }
    const char meant = letter == '\'' ? letter : escaped_bytes[static_cast<unsigned char>(letter)];
    if (meant == '\0') bytes_ += '\\';  // Python keeps an escape that it does not know.
    bytes_ += meant == '\0' ? letter : meant;
    return true;
  }

  bool take_constant() {
    std::string_view word = rest_.substr(0, rest_.find_first_of(",) \t\r\n"));
    rest_.remove_prefix(word.size());
    if (word == "null" || word == "None" || word == "nan" || word == "NaN") return true;
    if (word == "True" || word == "False") word = word == "True" ? "true" : "false";
    if (word != "true" && word != "false" && !is_number(word)) return false;
    // 12.0 is 12, as it is in JSON.
    if (word.find('.') != npos && word.find_first_of("eE") == npos) {
      word = word.substr(0, word.find_last_not_of('0') + 1);
      word.remove_suffix(word.ends_with('.') ? 1 : 0);
    }
    bytes_ += word;
    ends_.push_back(bytes_.size());
    return true;
  }

  static bool is_number(std::string_view word) noexcept {
    const auto skip = [&](std::string_view any_of) {
      const bool is_there = !word.empty() && any_of.find(word.front()) != npos;
      word.remove_prefix(is_there ? 1 : 0);
      return is_there;
    };
    const auto skip_digits = [&] {
      const std::size_t before = word.size();
      while (!word.empty() && is_digit(word.front())) word.remove_prefix(1);
      return word.size() < before;
    };
    skip("-");
    if (!skip_digits()) return false;
    if (skip(".")) skip_digits();
    if (!skip("eE")) return word.empty();
    skip("+-");
    return skip_digits() && word.empty();
  }

  std::string_view rest_;
  std::string bytes_;
  buffer<std::size_t> ends_;
};

}  // namespace setjoin::common
