#include "common/spelling.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>

#include "common/characters.hpp"
#include "common/numbers.hpp"

namespace setjoin::common {
namespace {

std::string_view to_last_nonzero(std::string_view digits) { return digits.substr(0, digits.find_last_not_of('0') + 1); }

template <class Real>
std::string shortest_decimal(Real number) {
  if (std::isinf(number)) return number < 0 ? "-inf" : "inf";
  std::array<char, 32> text{};
  const char* const end = std::to_chars(text.data(), &text.back(), number, std::chars_format::scientific).ptr;
  return plain_decimal({text.data(), end}).value();
}

/// Takes the fields of a date and a time off a text. Once one is missing, `is_valid` stays false.
struct time_scanner {
  std::string_view rest;
  bool is_valid = true;

  int field(std::size_t digits, int most) {
    const auto number = rest.size() >= digits ? parse_number<unsigned>(rest.substr(0, digits)) : std::nullopt;
    is_valid &= number && static_cast<int>(*number) <= most;
    rest.remove_prefix(is_valid ? digits : 0);
    return static_cast<int>(number.value_or(0));
  }

  int field_after(char separator, int most) {
    is_valid &= skip(rest, separator);
    return field(2, most);
  }

  /// How far it is ahead of UTC.
  std::optional<std::chrono::minutes> zone() {
    rest = trimmed(rest);
    if (rest.empty()) return std::nullopt;
    if (skip(rest, 'z') || (skip(rest, 'u') && skip(rest, 't') && skip(rest, 'c'))) return std::chrono::minutes(0);
    const int sign = skip(rest, '-') ? -1 : 1;
    is_valid &= sign < 0 || skip(rest, '+');
    const int hours = field(2, 23);
    return std::chrono::minutes(sign * (60 * hours + (skip(rest, ':') || !rest.empty() ? field(2, 59) : 0)));
  }
};

}  // namespace

std::optional<std::string> plain_decimal(std::string_view text) {
  constexpr std::int64_t largest_exponent = 400;
  const std::optional<decimal_parts> parts = parts_of_decimal(text);
  if (!parts || (parts->whole.size() > 1 && parts->whole.front() == '0') ||
      std::abs(parts->exponent) > largest_exponent) {
    return std::nullopt;
  }
  const std::string all = std::string(parts->whole).append(parts->fraction);
  const std::size_t first = all.find_first_not_of('0');
  if (first == std::string::npos) return "0";
  std::string digits(to_last_nonzero(std::string_view(all).substr(first)));
  const std::int64_t before_point = std::ssize(parts->whole) - static_cast<std::int64_t>(first) + parts->exponent;
  if (before_point <= 0) {
    digits = std::string("0.").append(static_cast<std::size_t>(-before_point), '0').append(digits);
  } else if (before_point < std::ssize(digits)) {
    digits.insert(digits.begin() + before_point, '.');
  } else {
    digits.resize(static_cast<std::size_t>(before_point), '0');
  }
  return parts->is_negative ? '-' + digits : digits;
}

std::string spelled_number(double number) { return shortest_decimal(number); }
std::string spelled_number(float number) { return shortest_decimal(number); }

std::optional<std::string> plain_time(std::string_view text) {
  using namespace std::chrono;
  time_scanner in{text};
  const year its_year(in.field(4, 9999));
  const month its_month(static_cast<unsigned>(in.field_after('-', 12)));
  const year_month_day date(its_year, its_month, day(static_cast<unsigned>(in.field_after('-', 31))));
  seconds time(0);
  std::string_view fraction;
  std::optional<minutes> zone;
  if (skip(in.rest, 't') || skip(in.rest, ' ')) {
    time += hours(in.field(2, 23));
    time += minutes(in.field_after(':', 59));
    if (skip(in.rest, ':')) time += seconds(in.field(2, 59));
    if (skip(in.rest, '.')) fraction = to_last_nonzero(take_digits(in.rest));
    zone = in.zone();
  }
  if (!in.is_valid || !in.rest.empty() || !date.ok()) return std::nullopt;

  const sys_seconds instant = sys_days(date) + time - zone.value_or(minutes(0));
  const year_month_day shown(floor<days>(instant));
  const auto second = static_cast<int>((instant - floor<days>(instant)).count());
  std::array<char, 64> digits{};
  const bool is_date = second == 0 && fraction.empty() && !zone;
  std::snprintf(digits.data(), digits.size(), "%04d-%02u-%02u %02d:%02d:%02d", int{shown.year()},
                unsigned{shown.month()}, unsigned{shown.day()}, second / 3600, second / 60 % 60, second % 60);
  std::string result = digits.data();
  if (is_date) return result.substr(0, result.find(' '));
  return result.append(fraction.empty() ? "" : ".").append(fraction).append(zone ? "+00:00" : "");
}

std::optional<std::string> plain_value(std::string_view text) {
  if (text.empty() || !is_digit(text[text.size() > 1 && text.front() == '-' ? 1 : 0])) return std::nullopt;
  const std::size_t point = text.find('.');
  const bool ends_in_zeros = point < text.size() - 1 && text.find_last_not_of('0') == point;
  const std::size_t exponent = text.find_first_of("eE");
  const bool has_signed_exponent =
      exponent < text.size() - 1 && (text[exponent + 1] == '+' || text[exponent + 1] == '-');
  // Programs write one digit before the point when they write an exponent, and part numbers such as 12E-3 need not.
  const bool is_scientific = has_signed_exponent && std::min(point, exponent) == (text.front() == '-' ? 2U : 1U);
  return ends_in_zeros || is_scientific ? plain_decimal(text) : plain_time(text);
}

}  // namespace setjoin::common
