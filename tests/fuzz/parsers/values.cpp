// Feeds the values of options to the code that gives them their meaning. Each line of the input is one: a letter that
// names the option, and then its value. A line of digits is also written back as a record's number.
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <sstream>
#include <string>

#include <setjoin/limits.hpp>

#include "arguments.hpp"
#include "limits.hpp"
#include "output/number_text.hpp"
#include "require.hpp"

namespace {

using namespace setjoin::command;

void set_option(char letter, const std::string& value, arguments& given) {
  if (letter == 't') given.threshold = value;
  if (letter == 'm') given.measure = value;
  if (letter == 'k') given.k = value;
  if (letter == 'T') given.tokens = value;
  if (letter == 'R') given.paths.front() = value;
  if (letter == 'S') given.paths = {given.paths.front(), value};
  if (letter == 'c') given.columns.push_back(value);
  if (letter == 'C') given.s_columns.push_back(value);
  if (letter == 'f') given.formats.push_back(value);
  if (letter == 'e') given.encodings.push_back(value);
  if (letter == 's') given.separators.push_back(value);
  if (letter == 'i') given.id = value;
  if (letter == 'H') given.no_header = true;
  if (letter == 'M') given.merge_rows = true;
  if (letter == 'o') given.output_path = value;
  if (letter == 'j') given.threads = value;
  if (letter == 'r') given.reducers = value;
}

/// With a threshold in range, a huge set matches its twin, and sets that share nothing do not match.
void check_measure(const setjoin::any_policy& policy) {
  constexpr std::size_t huge = setjoin::max_set_size;
  require(policy.accepts(huge, huge, huge), "a set matches its twin");
  require(!policy.accepts(0, 1, 1), "disjoint sets do not match");
}

/// Where the standard library can parse a double, it gives the same.
void check_decimal([[maybe_unused]] std::string_view text) {
#ifdef __cpp_lib_to_chars
  double expected = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), expected);
  if (error == std::errc::result_out_of_range) return;
  const bool is_decimal = error == std::errc() && end == text.data() + text.size() && std::isfinite(expected);
  require(parse_decimal(text) == (is_decimal ? std::optional(expected) : std::nullopt), "a decimal is read exactly");
#endif
}

void check_number_text(std::uint64_t number) {
  std::array<char, longest_number> digits{};
  require(std::string(digits.data(), write_number(number, digits.data())) == std::to_string(number),
          "a number is written as it reads");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  arguments given;
  given.asked = subcommand::best;
  given.paths = {"r"};
  given.k = std::to_string(1);
  std::istringstream lines(std::string(data, data + size));
  for (std::string text; std::getline(lines, text);) {
    if (!text.empty()) set_option(text.front(), text.substr(1), given);
    check_decimal(text);
    if (const auto number = parse_number<std::uint64_t>(text)) check_number_text(*number);
  }
  try {
    const command_call call = make_call(given);
    check_measure(call.measure);
    require(call.k >= 1 && call.k <= max_k, "k is within its limit");
    require(call.engine.threads <= setjoin::max_threads, "the threads are within their limit");
    require(call.engine.reducers <= setjoin::mapreduce::max_reducers, "the reducers are within their limit");
    const token_rule rule = call.r.tokens.value_or(token_rule{});
    const bool has_length = rule.kind == token_kind::grams || rule.kind == token_kind::shingles;
    require(!has_length || (rule.length >= 1 && rule.length <= setjoin::detail::max_gram_length),
            "N is within its limit");
    require(!rule.separator.empty(), "items have a separator");
  } catch (const usage_error& error) {
    require(*error.what() != '\0', "a refusal says why");
  }
  return 0;
}
