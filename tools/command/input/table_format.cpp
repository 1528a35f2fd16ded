// CSV and TSV. They differ only in the separator that is tried first.
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "errors.hpp"
#include "input/column_picker.hpp"
#include "input/formats.hpp"
#include "input/quote_watch.hpp"
#include "input/row_parser.hpp"
#include "input/table_header.hpp"

namespace setjoin::command {
namespace {

/// A name that comes again gets a number: name, name_2 and so on.
std::vector<std::string> made_distinct(std::vector<std::string> names) {
  std::set<std::string> taken(names.begin(), names.end());
  std::map<std::string, std::size_t> uses;
  for (std::string& name : names) {
    std::size_t& number = uses[name];
    if (++number == 1) continue;
    while (!taken.insert(name + '_' + std::to_string(number)).second) ++number;
    name += '_' + std::to_string(number);
  }
  return names;
}

class table final : public record_format {
 public:
  table(input_format format, const input_spec& spec, std::span<const line> first, const note_taker& note)
      : has_header_(spec.has_header) {
    const table_header header = find_header(first, spec, format == input_format::tsv ? '\t' : ',');
    style_ = {header.separator, spec.has_quotes};
    width_ = header.names.size();
    lines_before_rows_ = header.end_line == 0 ? 0 : first[header.end_line - 1].number;
    if (width_ == 0) return;

    header_line_ = first[header.first_line].number;
    is_spaced_ = starts_spaced(first[header.first_line].text, style_.separator);
    const column_picker picker(spec, header, header_line_);
    for (const std::string& name : spec.columns) columns_.push_back(picker.position_of(name));
    if (spec.id_column) id_column_ = picker.position_of(*spec.id_column);
    if (columns_.empty()) columns_ = picker.default_columns(id_column_);
    for (const std::string& name : spec.same_columns) same_columns_.push_back(picker.position_of(name));
    if (spec.keeps_cells) kept_names_ = made_distinct(header.names);
    if (!header.doubt.empty()) note(header.doubt);
    if (spec.columns.empty() && columns_.size() > 1 && spec.tokens) {
      has_row_of_items_ = spec.tokens->kind == token_kind::items;
      are_cells_cut_ = spec.tokens->separator != std::string{style_.separator};
      note("each row was read as one set; to compare only some of its cells, give " + spec.column_option());
    }
  }

  std::uint64_t header_lines() const override { return lines_before_rows_; }
  std::span<const std::string> column_names() const override { return kept_names_; }
  std::size_t end_of_records(std::string_view text, bool /*is_first*/) const override {
    return end_of_rows(text, style_);
  }
  std::string why_too_long(std::string_view /*text*/) const override { return row_too_long(); }

  void parse(const chunk& records, record_sink& sink) const override {
    row_parser parser(style_);
    quote_watch watch(style_.separator, width_, is_spaced_);
    records.for_each_line([&](const line& next) {
      const bool ends_row = parser.feed(next);
      const bool is_odd = !ends_row || watch.is_within_row() || parser.cells().size() < width_;
      if (is_odd && watch.is_suspect(next.text, ends_row, parser.cells().size()) &&
          sink.seen().swallowing_quote_line == 0) {
        sink.seen().swallowing_quote_line = parser.first_line();
      }
      if (ends_row) sink.seen().add_ending(next);
      // A fence closes a table copied from Markdown; the one that opens it passes for a title.
      if (!ends_row || next.text == "```") return;
      // In a table of one column, "" is how a missing value differs from an empty row.
      const bool is_missing_value = width_ == 1 && next.text == "\"\"";
      if (!has_text_from(parser.cells(), 0) && !is_missing_value) return;
      sink.read_record(parser.cells().all(), parser.first_line(), id_column_.has_value(),
                       [&] { add_record(parser, sink); });
    });
    parser.finish();
  }

 private:
  static bool has_text_from(const string_list& cells, std::size_t column) {
    while (column < cells.size() && trimmed(cells[column]).empty()) ++column;
    return column < cells.size();
  }

  void add_record(const row_parser& row, record_sink& sink) const {
    const string_list& cells = row.cells();
    const auto cell = [&](std::size_t column) { return column < cells.size() ? cells[column] : std::string_view(); };
    if (has_row_of_items_) {
      for (std::size_t column = 0; column < cells.size(); ++column) {
        if (column != id_column_) are_cells_cut_ ? sink.add_cell(cells[column]) : sink.add_whole_cell(cells[column]);
      }
    } else {
      if (has_text_from(cells, width_)) throw content_error(why_too_wide(cells.size()), row.first_line());
      for (const std::size_t column : columns_) sink.add_cell(cell(column));
    }
    for (const std::size_t column : same_columns_) sink.add_same(cell(column));
    // A row of items may be wider than the header.
    for (std::size_t column = 0; !kept_names_.empty() && column < (has_row_of_items_ ? cells.size() : width_);
         ++column) {
      const std::string number = column < width_ ? "" : std::to_string(column + 1);
      sink.keep_cell(column < width_ ? kept_names_[column] : number, {cell(column), cell_kind::text});
    }
    sink.end_record(id_column_ ? std::optional(cell(*id_column_)) : std::nullopt, row.first_line());
  }

  std::string why_too_wide(std::size_t cells) const {
    if (width_ == 0) return "no header was found above this row; start the file with the names of the columns";
    return "the row has " + counted(cells, "cell") + ", but the " + (has_header_ ? "header" : "row") + " on line " +
           std::to_string(header_line_) + " has " + std::to_string(width_) +
           (style_.has_quotes ? "; put quotes around any cell that holds the separator"
                              : "; if quotes hold its cells together, leave --no-quotes out");
  }

  bool has_header_;
  bool is_spaced_ = false;
  bool has_row_of_items_ = false;  ///< Rows are then as wide as they like.
  bool are_cells_cut_ = true;      ///< Not if it is the separator of items that has made the cells.
  dialect style_{};
  std::size_t width_ = 0;  ///< 0 if the first lines hold no row. Then all others have to be empty too.
  std::uint64_t header_line_ = 0;
  std::uint64_t lines_before_rows_ = 0;
  std::vector<std::size_t> columns_;
  std::optional<std::size_t> id_column_;
  std::vector<std::size_t> same_columns_;
  std::vector<std::string> kept_names_;
};

}  // namespace

std::unique_ptr<record_format> table_format(input_format format, const input_spec& spec, lookahead& text,
                                            const note_taker& note) {
  return std::make_unique<table>(format, spec, text.first_lines(), note);
}

}  // namespace setjoin::command
