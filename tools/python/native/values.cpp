#include "values.hpp"

#include <nanobind/nanobind.h>

#include <cmath>
#include <cstdint>
#include <variant>

#include "common/numbers.hpp"
#include "common/quoting.hpp"
#include "common/spelling.hpp"

namespace setjoin::python {
namespace {

/// Past this a float may be some other integer, rounded.
bool is_whole(double number) { return std::abs(number) <= 0x1p53 && !(std::floor(number) < number); }

}  // namespace

void cell_error::throw_at(std::size_t row, std::string_view column_name) const {
  const std::string message = "row " + std::to_string(row) + " of " + std::string(column_name) + ' ' + what();
  throw kind_ == kind::bad_type ? nanobind::type_error(message.c_str()) : nanobind::value_error(message.c_str());
}

bool is_missing(const value& given) {
  const auto* number = std::get_if<double>(&given);
  return number != nullptr ? std::isnan(*number) : std::holds_alternative<std::monostate>(given);
}

std::string_view spelled(const value& given, std::string& scratch) {
  if (const auto* text = std::get_if<std::string_view>(&given)) return *text;
  if (const auto* truth = std::get_if<bool>(&given)) return *truth ? "true" : "false";
  if (const auto* number = std::get_if<std::int64_t>(&given)) return scratch = std::to_string(*number);
  if (const auto* number = std::get_if<std::uint64_t>(&given)) return scratch = std::to_string(*number);
  if (is_missing(given)) return {};
  const double number = std::get<double>(given);
  return scratch = is_whole(number) ? std::to_string(static_cast<std::int64_t>(number)) : spelled_number(number);
}

double widened(float number) {
  constexpr float least_with_gaps = 0x1p24F;
  const bool is_exact = !std::isfinite(number) || (std::abs(number) <= least_with_gaps && is_whole(number));
  return is_exact ? number : parse_decimal(spelled_number(number)).value();
}

std::string described(const value& given) {
  if (const auto* text = std::get_if<std::string_view>(&given)) return "the text " + in_quotes(*text);
  if (const auto* truth = std::get_if<bool>(&given)) return *truth ? "the boolean True" : "the boolean False";
  std::string scratch;
  return "the number " + std::string(spelled(given, scratch));
}

void check_token(const value& given) {
  const auto refuse = [&](const char* cure) {
    throw cell_error(cell_error::kind::bad_type,
                     "holds " + described(given) + ", but a token must be a string or an integer; " + cure);
  };
  if (std::holds_alternative<bool>(given))
    refuse("for vectors of bits, give tokens='bits' or a NumPy array of booleans");
  if (const auto* number = std::get_if<double>(&given); number != nullptr && !is_whole(*number)) {
    refuse(
        "convert it with str() or int(); vectors such as embeddings need a nearest-neighbour search, not a join of "
        "sets");
  }
}

}  // namespace setjoin::python
