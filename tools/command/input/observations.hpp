// What reading notices beside the records, for notes and for checks at the end.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/token_doubts.hpp"
#include "shared.hpp"

namespace setjoin::command {

/// What databases, spreadsheets and programs write for a value that is missing.
inline constexpr auto missing_markers = std::to_array<std::string_view>(
    {"NA",        "na",      "N/A",     "N/a",     "n/a",     "n.a.",    "N.A.",   "#N/A",    "#NA",     "<NA>",
     "NULL",      "Null",    "null",    "(null)",  "<null>",  "NaN",     "nan",    "NAN",     "NaT",     "None",
     "none",      "NONE",    "(none)",  "nil",     "Nil",     "NIL",     "\\N",    "unknown", "Unknown", "UNKNOWN",
     "undefined", "missing", "Missing", "MISSING", "(blank)", "(empty)", "#NULL!", "#VALUE!", "#REF!",   "#NAME?",
     "#DIV/0!",   "-",       "--",      "---",     "?",       "."});

struct bit_count {
  std::uint64_t bits;
  std::uint64_t line;
};

struct observations {
  /// Objects that are used as maps would make the list of names endless.
  static constexpr std::size_t most_names = 1000;

  bool has_folded_text = false;
  bool has_unfolded_text = false;
  bool has_given_tokens = false;  ///< Ones that no rule cuts, as in JSON's arrays.

  record_samples samples;  ///< The first cells and arrays.
  std::array<std::uint64_t, missing_markers.size()> marker_counts{};

  std::optional<bit_count> first_bits;
  std::optional<bit_count> other_bits;  ///< The first record whose number of bits is another.

  // The first line with such a thing, or 0.
  std::uint64_t swallowing_quote_line = 0;
  std::uint64_t false_list_line = 0;
  std::uint64_t lone_cr_line = 0;  ///< A CR alone ends a record there.
  bool has_lf = false;

  // With --skip-bad.
  std::uint64_t bad_records = 0;
  std::string first_bad;  ///< Its file, its line and its fault.

  // Of JSON.
  std::vector<std::string> names;
  std::vector<bool> was_column_found;  ///< For those of --column, and then those of --same.
  std::uint64_t bare_arrays = 0;
  std::string unread_array;  ///< The name of a second array of records in a wrapper.

  /// For the line that ends a record.
  void add_ending(const line& last) {
    has_lf |= last.ending.ends_with('\n');
    if (lone_cr_line == 0 && last.ending == "\r") lone_cr_line = last.number;
  }

  void add_bits(bit_count count);
  void add_name(const std::string& name);

  /// Adds what was seen further on in the file.
  void append(const observations& later);
};

}  // namespace setjoin::command
