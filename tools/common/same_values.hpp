// From the values of --same, or of same=, to a key for each row that equal rows share.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/string_list.hpp"

#include "common/borrowed.hpp"

namespace setjoin::common {

/// The key of a row that lacks a value, and so equals no other.
inline constexpr std::uint32_t no_key = 0xffff'ffff;

/// Some rows' values, one after another. Any thread can fill one.
struct same_cells {
  string_list values;
  std::uint64_t number_columns = 0;  ///< A bit for each column, modulo 64, in which a value had the type of a number.

  /// `folded` is in its caseless form, beyond ASCII, and is empty if the value is missing.
  void add(std::string_view folded, std::size_t column, bool is_number);

 private:
  std::string scratch_;
};

/// Values are equal if they differ only in case, in white space, or as `plain_value` allows. Where a column has real
/// numbers on either side, its texts are compared as numbers too, so that 19.90 is 19.9.
class same_values {
 public:
  explicit same_values(std::size_t columns) : columns_(columns) {}

  /// Takes the next rows of R, which is side 0, or of S.
  void append(std::size_t side, const same_cells& rows);

  /// A key for each row of each side. Call it once, after all rows.
  std::array<std::vector<std::uint32_t>, 2> keys();

  /// After `keys`: for each column in which a value finds no equal, though one is nearly so, what to tell the user.
  /// `option` is how the user named the columns.
  std::vector<std::string> doubts(std::string_view option, std::span<const std::string> names) const;

 private:
  struct column {
    string_dictionary values;
    std::array<std::vector<std::uint32_t>, 2> of_row;
    bool has_numbers = false;
  };

  static void merge_equal_numbers(column& values);
  static std::string doubt_of(const column& values);

  std::deque<column> columns_;
};

}  // namespace setjoin::common
