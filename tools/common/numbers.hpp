// Numbers from text, exactly and whatever the locale.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "common/characters.hpp"

namespace setjoin::common {

/// The number that all of `text` spells, if the type holds it.
template <std::integral Number>
std::optional<Number> parse_number(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// Takes `wanted` off the start of `text`, in either case, and says whether it was there.
inline bool skip(std::string_view& text, char wanted) {
  const bool is_there = !text.empty() && ascii_lower(text.front()) == wanted;
  text.remove_prefix(is_there ? 1 : 0);
  return is_there;
}

inline std::string_view take_digits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::find_if_not(text.begin(), text.end(), is_digit));
  text.remove_prefix(digits.size());
  return digits;
}

struct decimal_parts {
  bool is_negative = false;
  std::string_view whole;
  std::string_view fraction;
  std::int64_t exponent = 0;
};

/// Of a decimal such as -0.8, .5 or 8e-1.
inline std::optional<decimal_parts> parts_of_decimal(std::string_view text) {
  decimal_parts parts;
  parts.is_negative = skip(text, '-');
  parts.whole = take_digits(text);
  if (skip(text, '.')) parts.fraction = take_digits(text);
  if (skip(text, 'e')) {
    constexpr std::int64_t past_any_double = std::int64_t{1} << 40;
    const bool is_down = !skip(text, '+') && skip(text, '-');
    const std::string_view power = take_digits(text);
    if (power.empty()) return std::nullopt;
    parts.exponent = std::min(parse_number<std::int64_t>(power).value_or(past_any_double), past_any_double);
    parts.exponent *= is_down ? -1 : 1;
  }
  return (parts.whole.empty() && parts.fraction.empty()) || !text.empty() ? std::nullopt : std::optional(parts);
}

/// The double nearest to such a decimal, unless that is infinite.
///
/// libc++ has no std::from_chars for doubles. std::strtod rounds as exactly, and all that it takes from the locale is
/// the decimal point, so it gets the digits without one: 0.8 as 08e-1.
inline std::optional<double> parse_decimal(std::string_view text) {
  const std::optional<decimal_parts> parts = parts_of_decimal(text);
  if (!parts) return std::nullopt;
  std::string digits(parts->whole);
  digits.append(parts->fraction).append(1, 'e').append(std::to_string(parts->exponent - std::ssize(parts->fraction)));
  const double size = std::strtod(digits.c_str(), nullptr);
  return std::isinf(size) ? std::nullopt : std::optional(parts->is_negative ? -size : size);
}

}  // namespace setjoin::common
