#include "input/cell_table.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <string>

namespace setjoin::command {

void cell_table::add_cell(std::uint32_t column, cell value) {
  texts_.push_back(value.text);
  places_.push_back({column, value.kind});
}

void cell_table::append(const cell_table& later) {
  const buffer<std::uint32_t> columns = names_.merge(later.names_);
  for (std::size_t row = 0; row < later.row_count(); ++row) {
    later.for_each_cell(row, [&](std::uint32_t column, cell value) { add_cell(columns[column], value); });
    end_row();
  }
}

cell_table cell_table::merged(std::span<const std::uint32_t> record_of_row, std::size_t records) const {
  struct merged_cell {
    std::set<std::string_view> seen;
    std::string text;
    cell_kind kind = cell_kind::text;
  };
  std::vector<std::vector<std::size_t>> rows_of_record(records);
  for (std::size_t row = 0; row < row_count(); ++row) rows_of_record[record_of_row[row]].push_back(row);

  cell_table out;
  out.names_.merge(names_);
  for (const std::vector<std::size_t>& rows : rows_of_record) {
    std::map<std::uint32_t, merged_cell> cells;
    for (const std::size_t row : rows) {
      for_each_cell(row, [&](std::uint32_t column, cell value) {
        if (value.text.empty() || !cells[column].seen.insert(value.text).second) return;
        merged_cell& sum = cells[column];
        sum.kind = sum.text.empty() ? value.kind : cell_kind::text;
        sum.text.append(sum.text.empty() ? "" : "; ").append(value.text);
      });
    }
    for (const auto& [column, sum] : cells) out.add_cell(column, {sum.text, sum.kind});
    out.end_row();
  }
  return out;
}

void cell_table::read_row(std::size_t row, std::span<cell> out) const {
  std::ranges::fill(out, cell{});
  for_each_cell(row, [&](std::uint32_t column, cell value) { out[column] = value; });
}

}  // namespace setjoin::command
