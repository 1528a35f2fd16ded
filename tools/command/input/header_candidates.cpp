#include "input/header_candidates.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "text/folding.hpp"

namespace setjoin::command {
namespace {

bool is_number(const std::string& cell) { return !cell.empty() && std::all_of(cell.begin(), cell.end(), is_digit); }

candidate describe(const string_list& cells, char separator, std::span<const std::string> loose_wanted) {
  candidate row{.header = {.separator = separator, .names = {}}};
  std::vector<std::string> loose_names;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    row.header.names.emplace_back(cells[i]);
    loose_names.push_back(loose_name(cells[i]));
    if (loose_names.back().find_first_not_of(common_separators) != std::string::npos) ++row.filled;
  }
  for (const std::string& name : loose_wanted) {
    if (std::find(loose_names.begin(), loose_names.end(), name) != loose_names.end()) ++row.wanted_names;
  }
  return row;
}

/// A cell of data may happen to hold a wanted name. A title is narrower than the header below it, but the row above
/// a row of data is not.
bool continues_table(const candidate& row, const candidate& above) {
  constexpr std::size_t widest_title = 2;  // A title may have a comma in it.
  const std::vector<std::string>& cells = row.header.names;
  return above.header.end_line == row.header.first_line && above.filled >= row.filled &&
         (row.filled > widest_title || std::any_of(cells.begin(), cells.end(), is_number));
}

}  // namespace

std::vector<candidate> rows_of(std::span<const line> lines, std::size_t start, dialect style,
                               std::span<const std::string> loose_wanted) {
  std::vector<candidate> rows;
  for (std::size_t end = start, skipped_rows = 0; start < lines.size(); start = end) {
    row_parser parser(style);
    try {
      for (bool is_complete = false; !is_complete && end < lines.size(); ++end) is_complete = parser.feed(lines[end]);
      parser.finish();
    } catch (const content_error&) {
      end = start + 1;
      ++skipped_rows;
      continue;
    }
    candidate row = describe(parser.cells(), style.separator, loose_wanted);
    if (row.filled == 0) continue;
    row.header.skipped_rows = skipped_rows++;
    row.header.first_line = start;
    row.header.end_line = end;
    row.looks_like_data = row.wanted_names < 2 && !rows.empty() && continues_table(row, rows.back());
    rows.push_back(std::move(row));
  }
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const auto as_wide = [&](const candidate& other) { return other.width() == row->width(); };
    row->rows_as_wide = static_cast<std::size_t>(std::count_if(row, rows.end(), as_wide));
  }
  return rows;
}

bool is_rectangular(std::span<const candidate> rows) {
  return !rows.empty() && rows.front().rows_as_wide == rows.size();
}

bool heads_numbers(std::span<const candidate> rows) {
  if (rows.size() < 3 || std::ranges::any_of(rows.front().header.names, is_number)) return false;
  for (std::size_t column = 0; column < rows.front().width(); ++column) {
    const auto has_number = [&](const candidate& row) { return is_number(row.header.names[column]); };
    if (std::ranges::all_of(rows.subspan(1), has_number)) return true;
  }
  return false;
}

bool is_usual_name(std::string_view name) {
  constexpr auto usual = std::to_array<std::string_view>(
      {"address",  "author",      "body",     "city",  "code",        "comment", "company",  "content",
       "customer", "description", "document", "email", "fingerprint", "id",      "item",     "keyword",
       "label",    "message",     "name",     "payee", "product",     "query",   "sentence", "supplier",
       "tag",      "text",        "title",    "token", "url",         "user",    "value",    "vendor"});
  constexpr std::size_t longest = 30;
  const std::string loose = name.size() <= longest ? loose_name(name) : "";
  const auto is_in_name = [](char byte) { return is_between(byte, 'a', 'z') || byte == ' ' || byte == '_'; };
  if (!std::ranges::all_of(loose, is_in_name) || std::ranges::count(loose, ' ') > 1) return false;
  std::string_view last = std::string_view(loose).substr(loose.find_last_of(" _") + 1);
  if (loose.find(' ') != std::string::npos) return last == "name" || last == "id";
  if (std::ranges::find(usual, last) != usual.end()) return true;
  return last.ends_with('s') && std::ranges::find(usual, last.substr(0, last.size() - 1)) != usual.end();
}

}  // namespace setjoin::command
