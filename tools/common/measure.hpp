// A measure and its threshold, as they are written on a command line.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include <setjoin/similarity/any_policy.hpp>
#include <setjoin/similarity/measures.hpp>

#include "common/numbers.hpp"

namespace setjoin::common {

/// What to write in place of a threshold that is not a number in (0, 1].
inline std::string threshold_hint(std::string_view text) {
  std::string mended(text.substr(0, text.size() - (text.ends_with('%') ? 1 : 0)));
  std::replace(mended.begin(), mended.end(), ',', '.');
  const double value = parse_decimal(mended).value_or(-1);
  if (value == 0) return "at 0 every pair would match; `setjoin best` finds the nearest records with no threshold";
  if (value > 0 && value <= 1 && !text.ends_with('%')) return "use a decimal point, as in -t " + mended;
  if (!(value > 0 && value <= 100)) return "write a decimal such as 0.8, or a fraction such as 2/3";

  constexpr int shown_digits = 12;
  std::array<char, 32> share{};
  char* end = std::to_chars(share.data(), &share.back(), value / 100, std::chars_format::general, shown_digits).ptr;
  const std::string hint = "for " + mended + "% write -t " + std::string(share.data(), end);
  return parse_number<std::uint32_t>(text) ? hint + ", or for a count of shared tokens add -m overlap" : hint;
}

template <class Measure>
any_policy with_threshold(std::optional<std::string_view> threshold) {
  if (!threshold) return Measure{};
  const std::string_view text = *threshold;
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    const auto numerator = parse_number<std::int32_t>(text.substr(0, slash));
    const auto denominator = parse_number<std::int32_t>(text.substr(slash + 1));
    if (numerator > 0 && numerator <= denominator) return Measure{fraction{*numerator, *denominator}};
  } else if (const auto value = parse_decimal(text); value > 0 && value <= 1) {
    return Measure{*value};
  }
  throw std::invalid_argument("the threshold must be above 0 and at most 1, not '" + std::string(text) +
                              "': " + threshold_hint(text));
}

template <>
inline any_policy with_threshold<overlap>(std::optional<std::string_view> threshold) {
  if (!threshold) return overlap{};
  const auto count = parse_number<std::int32_t>(*threshold);
  if (count > 0) return overlap{*count};
  throw std::invalid_argument(
      "the threshold of overlap is a count of shared tokens, from 1 to 2147483647, not '" + std::string(*threshold) +
      "': " + (count == 0 ? "at 0 every pair would match" : "for a share, use -m overlap-coefficient"));
}

struct named_measure {
  std::string_view name;
  any_policy (*make)(std::optional<std::string_view> threshold);
};

inline constexpr std::array named_measures{
    named_measure{"jaccard", with_threshold<jaccard>},
    named_measure{"cosine", with_threshold<cosine>},
    named_measure{"dice", with_threshold<dice>},
    named_measure{"overlap", with_threshold<overlap>},
    named_measure{"containment", with_threshold<containment>},
    named_measure{"overlap-coefficient", with_threshold<overlap_coefficient>},
    named_measure{"tanimoto", with_threshold<jaccard>},
};

/// With no threshold, any shared token qualifies. Throws std::invalid_argument with a message for the user.
inline any_policy parse_measure(std::string_view name, std::optional<std::string_view> threshold) {
  std::string names;
  for (const named_measure& known : named_measures) {
    if (known.name == name) return known.make(threshold);
    names.append(names.empty() ? "" : ", ").append(known.name);
  }
  throw std::invalid_argument("the measure must be one of " + names + ", not '" + std::string(name) + "'");
}

}  // namespace setjoin::common
