#include "input/table_header.hpp"

#include <algorithm>
#include <optional>
#include <string_view>
#include <tuple>
#include <utility>

#include "errors.hpp"
#include "input/header_candidates.hpp"
#include "text/folding.hpp"

namespace setjoin::command {
namespace {

/// Tried where no common separator shows the wanted names. Names seldom have these in them.
constexpr std::string_view rare_separators = "#:^~@!$%&*+=\x01\x1F";

/// The separator that a first line such as sep=; declares, as spreadsheets read it.
std::optional<char> declared_separator(std::string_view text) {
  constexpr std::string_view prefix = "sep=";
  if (text.starts_with('"')) text.remove_prefix(1);
  if (text.size() <= prefix.size() || loose_name(text.substr(0, prefix.size())) != prefix) return std::nullopt;
  const char separator = text[prefix.size()];
  return is_ascii(separator) && separator != '"' ? std::optional(separator) : std::nullopt;
}

/// Of two rows with the wanted names the first is the header, unless it is a title that is also a column's name.
bool outranks(const candidate& row, const candidate& best) {
  if (row.wanted_names != best.wanted_names) return row.wanted_names > best.wanted_names;
  if (row.header.first_line == best.header.first_line) return row.width() > best.width();
  const bool is_earlier = row.header.first_line < best.header.first_line;
  const candidate& first = is_earlier ? row : best;
  const candidate& second = is_earlier ? best : row;
  const bool first_is_title = first.filled == 1 && (second.width() > first.width() || second.filled > 2);
  return is_earlier != first_is_title;
}

/// With no names to go by: several cells, most of them filled, and as wide as most rows.
auto likeness_to_header(const candidate& row, std::size_t all_rows) {
  const bool has_unnamed_index = row.width() == 2 && row.header.names.front().empty();  // As pandas writes it.
  const bool heads_columns =
      (row.filled > 1 || has_unnamed_index) && 2 * row.filled >= row.width() && 2 * row.rows_as_wide > all_rows;
  return heads_columns ? std::tuple(row.rows_as_wide, row.width()) : std::tuple<std::size_t, std::size_t>();
}

/// People put a space after a comma in a name or a sentence, and programs put none between cells.
bool has_prose_separator(std::string_view text, char separator) {
  return separator != '\t' && !text.starts_with('"') &&
         text.find(std::string{separator, ' '}) != std::string_view::npos;
}

std::string shown(char separator) { return separator == '\t' ? "tabs" : in_quotes({&separator, 1}); }

class header_finder {
 public:
  header_finder(std::span<const line> lines, const input_spec& spec, char usual_separator)
      : lines_(lines), spec_(spec) {
    const std::optional<char> declared = lines.empty() ? std::nullopt : declared_separator(lines.front().text);
    start_ = declared ? 1 : 0;
    is_separator_known_ = declared || spec.separator;
    separators_ += spec.separator.value_or(declared.value_or(usual_separator));
    for (const char other : common_separators) {
      if (!is_separator_known_ && other != usual_separator) separators_ += other;
    }
    for (const std::string& name : spec.wanted_names()) loose_wanted_.push_back(loose_name(name));
  }

  table_header find() {
    if (!spec_.has_header) return numbered_columns();
    for (const char separator : separators_) consider(rows(separator));
    if (!likely_) return {.separator = separators_.front(), .names = {}, .end_line = start_};
    if (!has_wanted_names() && !is_separator_known_ && !loose_wanted_.empty()) try_rare_separators();
    if (loose_wanted_.empty() && !is_separator_known_) prefer_one_column();

    table_header header = std::move(named_ ? named_->header : likely_->header);
    if (!has_wanted_names()) {
      // The true header may be a line that was passed over, and then its fault is the one to report.
      const bool is_cut = header.names.size() > 1 || header.separator == no_separator;
      parse_strictly(header.end_line, is_cut ? header.separator : separators_.front());
    }
    if (header.names.size() == 1 && !is_separator_known_) header.separator = no_separator;
    if (header.doubt.empty()) header.doubt = doubt_of_header(header);
    return header;
  }

  table_likeness likeness() {
    table_likeness result;
    for (const char separator : separators_) {
      const std::vector<candidate> all = rows(separator);
      if (all.empty() || all.front().width() <= result.width) continue;
      const candidate& first = all.front();
      const bool is_table = is_rectangular(all) && first.header.first_line == start_;
      if (!is_table && first.width() > 1) continue;
      result = {.width = first.width(),
                .has_usual_name = std::ranges::any_of(first.header.names, is_usual_name),
                .heads_numbers = is_table && heads_numbers(all)};
    }
    if (loose_wanted_.empty()) return result;
    if (!spec_.has_header) return {.width = result.width, .has_wanted_names = result.width > 1};
    for (const char separator : separators_) consider(rows(separator));
    if (likely_ && !has_wanted_names() && !is_separator_known_) try_rare_separators();
    // A list of words may well have the name of a column on some line.
    if (!has_wanted_names() || (named_->width() == 1 && named_->header.skipped_rows > 0)) return result;
    const bool heads_rows =
        named_->width() == 1 || 2 * named_->rows_as_wide + named_->header.skipped_rows > lines_.size();
    return {.width = named_->width(), .has_wanted_names = heads_rows};
  }

 private:
  std::vector<candidate> rows(char separator) const {
    return rows_of(lines_, start_, {separator, spec_.has_quotes}, loose_wanted_);
  }

  bool has_wanted_names() const { return named_ && named_->wanted_names == loose_wanted_.size(); }

  void consider(const std::vector<candidate>& all) {
    for (const candidate& row : all) {
      if (row.wanted_names > 0 && !row.looks_like_data && (!named_ || outranks(row, *named_))) named_ = row;
      const auto likeness = likeness_to_header(row, all.size());
      if (!likely_ || likeness > best_likeness_) {
        likely_ = row;
        best_likeness_ = likeness;
      }
    }
  }

  void try_rare_separators() {
    for (const char separator : rare_separators) {
      for (candidate& row : rows(separator)) {
        const bool heads_rows = 2 * row.rows_as_wide + row.header.skipped_rows > lines_.size() || row.wanted_names > 1;
        if (row.wanted_names < loose_wanted_.size() || row.looks_like_data || !heads_rows) continue;
        if (row.wanted_names == 1) row.header.doubt = doubt_of_separator(separator);
        named_ = std::move(row);
        return;
      }
    }
  }

  /// A single name above rows such as `Smith, John` is no title.
  void prefer_one_column() {
    const table_header& wide = likely_->header;
    if (wide.names.size() == 1 || wide.first_line == 0) return;
    const std::vector<candidate> cut = rows(wide.separator);
    const std::vector<candidate> whole = rows(no_separator);
    if (cut.front().width() > 1 || whole.size() < 2 || whole[1].header.first_line != whole[0].header.end_line) return;
    if (std::ranges::any_of(wide.names, is_usual_name) && !std::ranges::all_of(whole[0].header.names, is_usual_name))
      return;
    const bool is_plain_column =
        has_prose_separator(lines_[wide.first_line].text, wide.separator) ||
        (is_usual_name(whole[0].header.names[0]) && std::ranges::none_of(wide.names, is_usual_name));
    if (is_plain_column) likely_ = whole.front();
  }

  /// The separator is the first that cuts all rows alike, or else the first that cuts the first row.
  table_header numbered_columns() const {
    std::optional<candidate> first;
    bool is_regular = false;
    for (const char separator : separators_) {
      const std::vector<candidate> all = rows(separator);
      if (all.empty() || is_regular) continue;
      is_regular = all.front().width() > 1 && is_rectangular(all);
      if (!first || is_regular || (first->width() == 1 && all.front().width() > 1)) first = all.front();
    }
    table_header header{.separator = separators_.front(), .names = {}, .first_line = start_, .end_line = start_};
    if (!first) return header;
    header.separator = first->header.separator;
    header.first_line = first->header.first_line;
    const bool is_prose = !is_separator_known_ && loose_wanted_.empty() &&
                          has_prose_separator(lines_[header.first_line].text, header.separator);
    const std::size_t width = is_prose ? 1 : first->width();
    for (std::size_t column = 1; column <= width; ++column) header.names.push_back(std::to_string(column));
    if (spec_.side != input_spec::place::only && std::ranges::any_of(first->header.names, is_usual_name)) {
      header.doubt =
          "its first row was read as a record; if it is a header, name this file's columns by name and the "
          "other's by number, with --column and --s-column";
    }
    if (is_separator_known_) return header;
    if (width == 1) header.separator = no_separator;
    if (width > 1 && header.separator != separators_.front()) header.doubt = doubt_of_separator(header.separator);
    return header;
  }

  std::string doubt_of_separator(char separator) const {
    return "took " + shown(separator) + " for the separator; if that is wrong, name it with " +
           spec_.with_option("--separator", "CHARACTER");
  }

  /// Names that the call gave confirm a header, unless they are numbers.
  std::string doubt_of_header(const table_header& header) const {
    if (header.skipped_rows > 0) {
      return "took line " + std::to_string(lines_[header.first_line].number) + " for the header, and skipped the " +
             counted(header.skipped_rows, "row") + " above it" +
             (loose_wanted_.empty() ? "; if that is wrong, give --column or --no-header" : "");
    }
    const auto is_numeral = [](const std::string& name) { return parse_number<std::size_t>(name).has_value(); };
    if (!std::ranges::all_of(loose_wanted_, is_numeral) || std::ranges::any_of(header.names, is_usual_name)) return "";
    const bool may_be_several =
        header.names.size() == 1 && header.names[0].find_first_of(rare_separators) != std::string::npos;
    return "took " + in_quotes(lines_[header.first_line].text) +
           " for the header; if it is a record, give --no-header" +
           (may_be_several ? ", and if it names several columns, " + spec_.with_option("--separator", "CHARACTER")
                           : "");
  }

  /// Throws what is wrong with the lines before `end`, if anything.
  void parse_strictly(std::size_t end, char separator) const {
    row_parser parser({separator, spec_.has_quotes});
    for (const line& next : lines_.first(end).subspan(start_)) parser.feed(next);
    parser.finish();
  }

  std::span<const line> lines_;
  const input_spec& spec_;
  std::size_t start_;  ///< Past any line that declares the separator.
  bool is_separator_known_;
  std::string separators_;
  std::vector<std::string> loose_wanted_;
  std::optional<candidate> named_;
  std::optional<candidate> likely_;
  std::tuple<std::size_t, std::size_t> best_likeness_;
};

}  // namespace

table_header find_header(std::span<const line> lines, const input_spec& spec, char usual_separator) {
  return header_finder(lines, spec, usual_separator).find();
}

table_likeness likeness_to_table(std::span<const line> lines, const input_spec& spec) {
  // Most such files are of sets, whose long lines would take a while to cut in every way.
  constexpr std::size_t longest_header = 2000;
  const auto is_letter = [](char byte) { return is_between(ascii_lower(byte), 'a', 'z'); };
  const bool may_have_names =
      !lines.empty() && lines[0].text.size() <= longest_header && std::ranges::any_of(lines[0].text, is_letter);
  if (!may_have_names && spec.wanted_names().empty()) return {};
  return header_finder(lines, spec, ',').likeness();
}

}  // namespace setjoin::command
