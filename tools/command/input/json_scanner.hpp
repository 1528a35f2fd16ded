// JSON as programs write it.
//
// The packaged parsers do not fit. They refuse a whole record for a NaN, a huge number or a bad escape anywhere in it,
// or else pass over what is not asked for without checking its structure. This one checks all structure, and looks
// into a string or a number only when it is asked for its text.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "shared.hpp"

namespace setjoin::command {

/// Thrown by the scanner, which knows where the fault is, but not on which line.
struct json_syntax_error {
  const char* where;
};

/// The position after the closing quote of the string that opens at text[at], or npos.
std::size_t end_of_json_string(std::string_view text, std::size_t at);

/// Where the array of records starts in a file's first text: past marks, white space and the bytes of any wrapper.
std::size_t start_of_json_array(std::string_view text, std::size_t wrapper_bytes);

/// Takes values off a text, as they are written. Throws json_syntax_error, and content_error for too deep a nesting.
class json_scanner {
 public:
  explicit json_scanner(std::string_view text) : text_(text) {}

  /// The next byte that is no white space, or NUL at the end.
  char peek() {
    while (at_ < text_.size() && is_ascii_space(text_[at_])) ++at_;
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  const char* position() const { return text_.data() + at_; }

  bool skip(char wanted) {
    const bool is_there = peek() == wanted;
    at_ += is_there ? 1 : 0;
    return is_there;
  }

  void expect(char wanted) {
    if (!skip(wanted)) fail();
  }

  void expect_end() {
    if (peek() != '\0') fail();
  }

  std::string_view take_value();

  /// Takes an array, and calls `visit(item)`.
  template <class Visit>
  void take_items(Visit visit) {
    if (!enter('[', ']')) return;
    do {
      visit(take_value());
    } while (skip(','));
    leave(']');
  }

  /// Takes an object, and calls `visit(name, value)`. The name is in its quotes.
  template <class Visit>
  void take_members(Visit visit) {
    if (!enter('{', '}')) return;
    do {
      if (peek() != '"') fail();
      const std::string_view name = take_value();
      expect(':');
      visit(name, take_value());
    } while (skip(','));
    leave('}');
  }

  [[noreturn]] void fail() const { throw json_syntax_error{position()}; }

 private:
  /// False if the array or object is empty, and so has been left again.
  bool enter(char opening, char closing);
  void leave(char closing);

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
};

/// Gives the text of values that a scanner took from padded text. Each result lasts until the next call.
class json_decoder {
 public:
  /// Nothing for a bad escape.
  std::optional<std::string_view> string_text(std::string_view value);

  /// A number is the same as its digits in quotes, and 12.0 is 12. Null and NaN have no text. Throws content_error.
  std::optional<std::string_view> scalar_text(std::string_view value);

 private:
  buffer<char> text_;
  std::string number_;
};

}  // namespace setjoin::command
