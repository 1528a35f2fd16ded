#include "input/json_scanner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "common/escapes.hpp"

#include "common/spelling.hpp"
#include "errors.hpp"
#include "limits.hpp"

namespace setjoin::command {
namespace {

/// What ends a number or a constant.
constexpr auto ends_word = [] {
  std::array<bool, 256> all{};
  for (const char byte : std::string_view(",:[]{}\" \t\r\n\v\f")) all[static_cast<unsigned char>(byte)] = true;
  return all;
}();

}  // namespace

std::size_t end_of_json_string(std::string_view text, std::size_t at) {
  while ((at = text.find('"', at + 1)) != std::string_view::npos) {
    std::size_t backslashes = 0;
    while (text[at - 1 - backslashes] == '\\') ++backslashes;
    if (backslashes % 2 == 0) return at + 1;
  }
  return std::string_view::npos;
}

std::size_t start_of_json_array(std::string_view text, std::size_t wrapper_bytes) {
  std::size_t start = text.size() - without_marks(text).size();
  while (start < text.size() && is_ascii_space(text[start])) ++start;
  return std::min(start + wrapper_bytes, text.size());
}

std::string_view json_scanner::take_value() {
  const char first = peek();
  const std::size_t start = at_;
  if (first == '"') {
    const std::size_t end = end_of_json_string(text_, start);
    if (end == std::string_view::npos) fail();
    at_ = end;
  } else if (first == '[') {
    take_items([](std::string_view /*item*/) {});
  } else if (first == '{') {
    take_members([](std::string_view /*name*/, std::string_view /*value*/) {});
  } else {
    std::size_t end = start;
    while (end < text_.size() && !ends_word[static_cast<unsigned char>(text_[end])]) ++end;
    if (end == start) fail();
    at_ = end;
  }
  return {text_.data() + start, at_ - start};
}

bool json_scanner::enter(char opening, char closing) {
  expect(opening);
  if (depth_ == max_json_depth) {
    throw content_error("the JSON is nested deeper than the limit of " + std::to_string(max_json_depth) +
                        "; flatten it");
  }
  if (skip(closing)) return false;
  ++depth_;
  return true;
}

void json_scanner::leave(char closing) {
  expect(closing);
  --depth_;
}

/// The backslashes of many bytes are found at once, and the stretches between them are copied with a fixed size.
std::optional<std::string_view> json_decoder::string_text(std::string_view value) {
  constexpr std::size_t window = padding_bytes;
  const std::string_view inside = value.substr(1, value.size() - 2);
  if (inside.find('\\') == std::string_view::npos) return inside;

  text_.reset(inside.size() + window);
  char* out = text_.data();
  for (std::size_t at = 0; at < inside.size();) {
    const std::size_t base = at;
    const std::size_t end = std::min(base + window, inside.size());
    std::uint64_t backslashes = bytes_where(&inside[base], [](char byte) { return byte == '\\'; });
    for (backslashes &= ~std::uint64_t{0} >> (base + window - end); backslashes != 0; backslashes &= backslashes - 1) {
      const std::size_t found = base + static_cast<std::size_t>(std::countr_zero(backslashes));
      if (found < at) continue;
      std::memcpy(out, &inside[at], window);
      out += found - at;
      at = found + 2;
      *out = escaped_bytes[static_cast<unsigned char>(inside[found + 1])];
      if (*out++ != '\0') continue;

      std::string_view rest = inside.substr(at);
      const auto code = inside[found + 1] == 'u' ? take_numbered_character(rest, 4) : std::nullopt;
      if (!code) return std::nullopt;
      out = write_utf8(*code, out - 1);
      at = inside.size() - rest.size();
    }
    if (at >= end) continue;
    std::memcpy(out, &inside[at], window);
    out += end - at;
    at = end;
  }
  return std::string_view(text_.data(), out);
}

std::optional<std::string_view> json_decoder::scalar_text(std::string_view value) {
  if (value.front() == '"') {
    if (const auto text = string_text(value)) return text;
    throw content_error("bad JSON in " + in_quotes(value) + "; mend the bad escape in its string");
  }
  const std::string_view size = value.substr(value.front() == '-' ? 1 : 0);
  const auto digits =
      static_cast<std::size_t>(std::ranges::find_if_not(size, [](char byte) { return is_digit(byte); }) - size.begin());
  if (digits == 0 || (digits > 1 && size.front() == '0')) {
    if (value == "true" || value == "false" || size == "Infinity") return value;
    if (value == "null" || value == "NaN") return std::nullopt;
    throw content_error("bad JSON in " + in_quotes(value) + "; put text in quotes");
  }
  // A whole number keeps all its digits, however many.
  const std::string_view fraction = size.substr(digits);
  const bool is_whole =
      fraction.empty() || (fraction.front() == '.' && fraction.find_first_not_of('0', 1) == std::string_view::npos);
  if (is_whole) return size.front() == '0' ? "0" : value.substr(0, value.size() - fraction.size());
  const std::optional<double> number = parse_decimal(value);
  if (!number) {
    throw content_error("bad JSON in " + in_quotes(value) + "; a number is malformed or too large; put it in quotes");
  }
  return number_ = spelled_number(*number);
}

}  // namespace setjoin::command
