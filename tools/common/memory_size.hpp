// A number of bytes, as --memory and memory= spell it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "common/numbers.hpp"

namespace setjoin::common {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20;

/// Of a size such as 512M, 1.5G or 8GiB. Each unit is 1024 times the last, and a number alone is bytes.
inline std::optional<std::size_t> parse_memory_size(std::string_view text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  std::optional<double> bytes = parse_decimal(text.substr(0, digits));
  std::string_view unit = trimmed(text.substr(digits));
  if (!bytes) return std::nullopt;
  double scale = 1;
  for (const char letter : {'k', 'm', 'g', 't'}) {
    scale *= 1024;
    if (!skip(unit, letter)) continue;
    *bytes *= scale;
    skip(unit, 'i');
    break;
  }
  skip(unit, 'b');
  const auto most = static_cast<double>(std::size_t{1} << (8 * sizeof(std::size_t) - 2));
  return unit.empty() && *bytes >= 1 ? std::optional(static_cast<std::size_t>(std::min(*bytes, most))) : std::nullopt;
}

/// Rounded up to whole mebibytes.
inline std::string memory_size_text(std::size_t bytes) { return std::to_string(divide_up(bytes, mebibyte)) + 'M'; }

}  // namespace setjoin::common
