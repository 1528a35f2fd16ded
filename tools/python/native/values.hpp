// What a value can stand for, and what is said of one that is wrong.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "column.hpp"

namespace setjoin::python {

/// A fault in a cell, found by code that does not know its place. The message reads on from "row 3 of r".
class cell_error : public std::runtime_error {
 public:
  enum class kind : bool { bad_type, bad_value };

  cell_error(kind what_is_wrong, const std::string& message) : std::runtime_error(message), kind_(what_is_wrong) {}

  /// Throws what becomes a TypeError or a ValueError. It does not need the GIL.
  [[noreturn]] void throw_at(std::size_t row, std::string_view column_name) const;

 private:
  kind kind_;
};

/// None, null or NaN.
bool is_missing(const value& given);

/// As a file would have it, with 12.0 as 12. The result may refer to `scratch`.
std::string_view spelled(const value& given, std::string& scratch);

/// The double that is written with the same digits, so that 19.99 stays 19.99.
double widened(float number);

/// Such as "the number 1.5".
std::string described(const value& given);

/// Throws a cell_error unless it is a string or a whole number.
void check_token(const value& given);

}  // namespace setjoin::python
