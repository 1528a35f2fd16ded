// All cells of a file's rows, for output that repeats them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "shared.hpp"

namespace setjoin::command {

enum class cell_kind : std::uint8_t {
  missing,
  text,
  json,  ///< A number, a boolean, an array or an object, on one line.
};

struct cell {
  std::string_view text;
  cell_kind kind = cell_kind::missing;
};

/// A row holds only the cells that it has, since JSON's records need not have the same fields. Columns are in the order
/// in which their names first came.
class cell_table {
 public:
  void add_column(std::string_view name) { names_.intern(name); }

  /// Of two cells of one row and column, the later counts.
  void add_cell(std::string_view column, cell value) { add_cell(names_.intern(column), value); }
  void end_row() { row_ends_.push_back(places_.size()); }

  void append(const cell_table& later);

  /// One row for each record. Where its rows differ in a column, the cell has each distinct text, with "; " between.
  cell_table merged(std::span<const std::uint32_t> record_of_row, std::size_t records) const;

  std::size_t row_count() const { return row_ends_.size(); }
  std::size_t width() const { return names_.size(); }
  std::string_view name(std::size_t column) const { return names_[column]; }

  /// Fills `out`, which has a place for each column.
  void read_row(std::size_t row, std::span<cell> out) const;

 private:
  struct place {
    std::uint32_t column;
    cell_kind kind;
  };

  void add_cell(std::uint32_t column, cell value);

  /// Calls `visit(column, cell)`.
  template <class Visit>
  void for_each_cell(std::size_t row, Visit visit) const {
    for (std::size_t at = row == 0 ? 0 : row_ends_[row - 1]; at < row_ends_[row]; ++at) {
      visit(places_[at].column, cell{texts_[at], places_[at].kind});
    }
  }

  string_dictionary names_;
  string_list texts_;
  std::vector<place> places_;
  std::vector<std::size_t> row_ends_;
};

}  // namespace setjoin::command
