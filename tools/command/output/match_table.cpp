#include "output/match_table.hpp"

#include <string>
#include <utility>
#include <vector>

namespace setjoin::command {
namespace {

/// The columns of one file. A file that has none gets two: the records' ids and their texts.
class side_columns {
 public:
  explicit side_columns(const collection& records) : records_(records), row_(records.cells().width()) {}

  void add_names(std::string_view prefix, std::vector<std::string>& names) const {
    const auto add = [&](std::string_view name) { names.push_back(std::string(prefix).append(name)); };
    for (std::size_t column = 0; column < row_.size(); ++column) add(records_.cells().name(column));
    if (!row_.empty()) return;
    add("id");
    add("text");
  }

  void write(std::size_t record, row_writer& rows) {
    if (row_.empty()) {
      records_.has_ids() ? rows.add_text(records_.id(record)) : rows.add_number(record + 1);
      return rows.add_text(records_.text(record));
    }
    records_.cells().read_row(record, row_);
    for (const cell& each : row_) {
      if (each.kind == cell_kind::missing) rows.add_nothing();
      if (each.kind == cell_kind::text) rows.add_text(each.text);
      if (each.kind == cell_kind::json) rows.add_json(each.text);
    }
  }

 private:
  const collection& records_;
  std::vector<cell> row_;
};

}  // namespace

void write_match_table(const collection& r, const collection& s, std::span<const match> pairs, output_format format,
                       byte_sink sink, std::uint64_t& rows_written) {
  side_columns left(r);
  side_columns right(s);
  std::vector<std::string> names{"score"};
  left.add_names("r_", names);
  const std::size_t first_of_s = names.size();
  right.add_names("s_", names);

  row_writer rows(format, std::vector<std::string_view>(names.begin(), names.end()), std::move(sink));
  for (std::size_t record = 0; record < r.size(); ++record, ++rows_written) {
    if (pairs.empty() || pairs.front().r != record) {
      rows.add_nothing();
      left.write(record, rows);
      for (std::size_t column = first_of_s; column < names.size(); ++column) rows.add_nothing();
      rows.end_row();
    }
    for (; !pairs.empty() && pairs.front().r == record; pairs = pairs.subspan(1)) {
      rows.add_score(pairs.front().score);
      left.write(record, rows);
      right.write(pairs.front().s, rows);
      rows.end_row();
    }
  }
  rows.flush();
}

}  // namespace setjoin::command
