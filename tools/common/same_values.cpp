#include "common/same_values.hpp"

#include <algorithm>
#include <optional>

#include "common/numbers.hpp"
#include "common/quoting.hpp"
#include "common/spelling.hpp"

namespace setjoin::common {
namespace {

constexpr std::size_t flag_bits = 64;

/// A way in which one value comes to be written in two, and a form that is blind to it.
struct near_miss {
  const char* cause;
  std::string (*blind_form)(std::string_view);
};

std::string as_number(std::string_view value) { return plain_decimal(value).value_or(std::string(value)); }

/// Not for 1e5, which is as likely a hexadecimal code.
std::string without_final_zeros(std::string_view value) {
  return value.find('.') == std::string_view::npos ? std::string(value) : as_number(value);
}

std::string without_leading_zeros(std::string_view value) {
  return std::string(value.substr(std::min(value.find_first_not_of('0'), value.size() - 1)));
}

std::string without_zone(std::string_view value) {
  return plain_time(value.substr(0, value.find("+00:00"))).value_or(std::string(value));
}

std::string without_time(std::string_view value) {
  return std::string(plain_time(value) ? value.substr(0, value.find(' ')) : value);
}

/// The numbers of a date such as 04/03/1980, in no order.
std::string as_date_in_any_order(std::string_view value) {
  std::vector<std::string> numbers;
  std::string_view rest = value;
  do {
    const std::string_view digits = take_digits(rest);
    if (digits.empty() || digits.size() == 3 || digits.size() > 4) return std::string(value);
    numbers.push_back(without_leading_zeros(digits));
  } while (skip(rest, '-') || skip(rest, '/') || skip(rest, '.'));
  if (numbers.size() != 3 || !rest.empty()) return std::string(value);
  std::ranges::sort(numbers);
  return numbers[0] + ' ' + numbers[1] + ' ' + numbers[2];
}

std::string without_punctuation(std::string_view value) {
  std::string bare(value);
  std::erase_if(bare, [](char byte) { return is_ascii(byte) && !is_digit(byte) && !is_between(byte, 'a', 'z'); });
  return bare;
}

/// Only for a whole number with more digits than a double keeps.
std::string as_float(std::string_view value) {
  constexpr std::size_t kept_digits = 15;
  const bool is_long = value.size() > kept_digits && std::ranges::all_of(value, detail::is_digit);
  const std::optional<double> number = is_long ? parse_decimal(value) : std::nullopt;
  return number ? spelled_number(*number) : std::string(value);
}

std::string as_truth(std::string_view value) {
  return std::string(value == "true" || value == "yes" ? "1" : value == "false" || value == "no" ? "0" : value);
}

/// Unrelated values seldom differ in just these ways, so one such pair is worth a word.
constexpr std::array telling_misses{
    near_miss{"a leading zero may have been lost", without_leading_zeros},
    near_miss{"they are texts for one number", without_final_zeros},
    near_miss{"only one has a time zone", without_zone},
};

/// These say something only if they account for more equal values than were found.
constexpr std::array common_misses{
    near_miss{"they differ only in the time of day", without_time},
    near_miss{"they differ only in punctuation", without_punctuation},
    near_miss{"they may be one date in two formats", as_date_in_any_order},
    near_miss{"a float may have lost the last digits of one", as_float},
    near_miss{"they may be one truth value in two spellings", as_truth},
};

}  // namespace

void same_cells::add(std::string_view folded, std::size_t column, bool is_number) {
  number_columns |= std::uint64_t{is_number} << column % flag_bits;
  scratch_.clear();
  for (const char byte : trimmed(folded)) {
    if (!is_ascii_space(byte) || !scratch_.ends_with(' ')) scratch_ += is_ascii_space(byte) ? ' ' : ascii_lower(byte);
  }
  const std::optional<std::string> plain = plain_value(scratch_);
  values.push_back(plain ? *plain : scratch_);
}

void same_values::append(std::size_t side, const same_cells& rows) {
  for (std::size_t at = 0; at < columns_.size(); ++at) {
    column& out = columns_[at];
    out.has_numbers |= (rows.number_columns >> at % flag_bits & 1) != 0;
    const auto value_of = [&](std::size_t row) { return rows.values[row * columns_.size() + at]; };
    out.values.intern_all(
        rows.values.size() / columns_.size(), [&](std::size_t row) { return packed_string(value_of(row)); },
        [&](std::size_t row, std::uint32_t id) { out.of_row[side].push_back(value_of(row).empty() ? no_key : id); });
  }
}

void same_values::merge_equal_numbers(column& values) {
  std::vector<std::uint32_t> merged(values.values.size());
  for (std::uint32_t id = 0; id < merged.size(); ++id) {
    const bool may_change = values.values[id].find_first_of(".e") != std::string_view::npos;
    merged[id] = may_change ? values.values.intern(as_number(values.values[id])) : id;
  }
  for (std::vector<std::uint32_t>& side : values.of_row) {
    for (std::uint32_t& id : side) id = id == no_key ? no_key : merged[id];
  }
}

std::array<std::vector<std::uint32_t>, 2> same_values::keys() {
  if (columns_.empty()) return {};
  for (column& each : columns_) {
    if (each.has_numbers) merge_equal_numbers(each);
  }
  std::array<std::vector<std::uint32_t>, 2> keys = columns_.front().of_row;
  for (std::size_t at = 1; at < columns_.size(); ++at) {
    dictionary<std::uint64_t> pairs;
    for (std::size_t side = 0; side < keys.size(); ++side) {
      for (std::size_t row = 0; const std::uint32_t id : columns_[at].of_row[side]) {
        std::uint32_t& key = keys[side][row++];
        const std::uint64_t both = std::uint64_t{key} << 32 | id;
        key = key == no_key || id == no_key ? no_key : pairs.intern(both, hash_token(both));
      }
    }
  }
  return keys;
}

/// Within one collection, any two values may be near misses. Between two, only one that the other side lacks.
std::string same_values::doubt_of(const column& values) {
  constexpr std::size_t most_compared = 1 << 16;  // Of the distinct values of each side.
  constexpr std::uint8_t on_both_sides = 3;
  const bool self = values.of_row[1].empty();
  std::vector<std::uint8_t> sides(values.values.size(), 0);
  for (std::size_t side = 0; side < values.of_row.size(); ++side) {
    for (const std::uint32_t id : values.of_row[side]) {
      if (id != no_key) sides[id] |= static_cast<std::uint8_t>(1 << side);
    }
  }
  std::array<std::vector<std::string_view>, 2> lone;
  for (std::uint32_t id = 0; id < sides.size(); ++id) {
    const bool is_lone = sides[id] != 0 && sides[id] != on_both_sides;
    if (is_lone && lone[sides[id] - 1U].size() < most_compared) lone[sides[id] - 1U].push_back(values.values[id]);
  }
  const auto doubt_of_miss = [&](const near_miss& miss, std::size_t least_count) -> std::string {
    string_dictionary forms;
    std::vector<std::string_view> first_with_form;
    std::string example;
    std::size_t count = 0;
    for (std::size_t side = 0; side < lone.size(); ++side) {
      for (const std::string_view value : lone[side]) {
        const std::uint32_t form =
            side == 0 ? forms.intern(miss.blind_form(value)) : forms.find(miss.blind_form(value));
        if (form == first_with_form.size()) {
          first_with_form.push_back(value);
        } else if (form != no_id && (self || side == 1) && count++ == 0) {
          example = in_quotes(first_with_form[form]) + " and " + in_quotes(value) + " count as different values, but " +
                    miss.cause;
        }
      }
    }
    return count >= least_count ? example : "";
  };
  std::string doubt;
  for (const near_miss& miss : telling_misses) doubt = doubt.empty() ? doubt_of_miss(miss, 1) : doubt;
  const auto equal = static_cast<std::size_t>(std::ranges::count(sides, on_both_sides));
  const std::size_t least_count = std::max(equal + 1, std::min(lone[0].size(), lone[1].size()) / 2);
  for (const near_miss& miss : common_misses) doubt = doubt.empty() && !self ? doubt_of_miss(miss, least_count) : doubt;
  return doubt;
}

std::vector<std::string> same_values::doubts(std::string_view option, std::span<const std::string> names) const {
  std::vector<std::string> all;
  for (std::size_t at = 0; at < columns_.size(); ++at) {
    const std::string doubt = doubt_of(columns_[at]);
    if (!doubt.empty()) all.push_back(std::string(option) + names[at] + ": " + doubt + "; write them alike");
  }
  return all;
}

}  // namespace setjoin::common
