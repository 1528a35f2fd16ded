// The one spelling of a value that can be written in several ways, for the command and for Python.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>

namespace setjoin::common {

/// A decimal with no exponent, no plus sign and no zeros that it could do without: 1.50e3 is 1500. Nothing if the text
/// is no decimal, has a zero before its other whole digits, as codes do, or is far outside a double's range.
std::optional<std::string> plain_decimal(std::string_view text);

/// The fewest digits that read back as the same number of that width, as a plain decimal. `number` is not NaN.
std::string spelled_number(double number);
std::string spelled_number(float number);

/// An ISO 8601 date, with or without a time and a zone, as 2024-01-31 12:00:00.5+00:00. A time with a zone is moved to
/// UTC, and midnight without one is its date alone. Nothing for any other text.
std::optional<std::string> plain_time(std::string_view text);

/// For a text that can only be meant as a number or a time: 1980.0, 1e+05 or 1980-03-04T00:00. Nothing for others,
/// among them 1.10 and 1E5, which may be a version and a code.
std::optional<std::string> plain_value(std::string_view text);

}  // namespace setjoin::common
