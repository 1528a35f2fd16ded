#include "input/recognition.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <span>
#include <string_view>

#include "input/json_scanner.hpp"
#include "input/json_wrapper.hpp"
#include "input/table_header.hpp"

namespace setjoin::command {
namespace {

/// Whether the text opens an array of records: one whose items are no tokens, or which is laid out over lines.
/// If the call names fields, so is an empty one.
bool starts_json_array(std::string_view start, const input_spec& spec) {
  json_scanner scanner(start);
  if (!scanner.skip('[')) return false;
  const char first = scanner.peek();
  if (first == '{' || first == '[' || (first == ']' && !spec.wanted_names().empty())) return true;
  const std::size_t line_end = start.find_first_of("\r\n");
  if (line_end == std::string_view::npos) return false;
  const std::string_view first_line = trimmed(start.substr(0, line_end));
  return first_line == "[" || first_line.ends_with(',');
}

/// A plain word would pass for a constant, which the scanner does not look into.
bool is_json_record(std::string_view text) try {
  json_scanner scanner(text);
  bool has_only_json = true;
  if (scanner.peek() == '[') {
    scanner.take_items([&](std::string_view item) {
      has_only_json &= item.front() == '"' || item.front() == '{' || item.front() == '[' || parse_decimal(item) ||
                       item == "true" || item == "false" || item == "null" || item == "NaN";
    });
  } else if (scanner.peek() == '{') {
    scanner.take_value();
  }
  return has_only_json && scanner.position() != text.data() && scanner.peek() == '\0';
} catch (const json_syntax_error&) {
  return false;
} catch (const content_error&) {
  return false;
}

/// Whether the text is one JSON value, or the start of one.
bool starts_json_value(std::string_view start, bool is_all) try {
  json_scanner scanner(start);
  scanner.take_value();
  return scanner.peek() == '\0';
} catch (const json_syntax_error& error) {
  return !is_all && (error.where == start.data() + start.size() || *error.where == '"');
} catch (const content_error&) {
  return false;
}

std::optional<input_format> json_by_content(const input_spec& spec, lookahead& text) {
  if (find_wrapper(spec, text)) return input_format::json;
  const std::string_view start = text.start();
  // Where the call names fields, an array of objects that is bad further on should be reported as bad JSON.
  const bool may_be_bad = !spec.wanted_names().empty() && start.find_first_not_of("[ \t\r\n") == start.find('{');
  if (starts_json_array(start, spec) && (may_be_bad || starts_json_value(start, text.start_is_all()))) {
    return input_format::json;
  }
  const bool starts_object = start.starts_with('{');
  if (!starts_object && !start.starts_with('[')) return std::nullopt;
  std::span<const line> lines = text.first_lines();
  if (!spec.wanted_names().empty()) {
    // A later line that is bad should be reported as bad JSON.
    if (!starts_object) return std::nullopt;
    if (trimmed(lines.front().text) == "{") return input_format::jsonl;
    lines = lines.first(1);
  }
  const auto is_json = [](const line& each) {
    return trimmed(each.text).empty() || is_json_record(trimmed(each.text));
  };
  return std::ranges::all_of(lines, is_json) ? std::optional(input_format::jsonl) : std::nullopt;
}

/// One tab in each line, after an id that no other line has, and in some line several tokens or bits.
bool looks_keyed(std::span<const line> lines, const input_spec& spec) {
  std::set<std::string_view> ids;
  bool has_tokens = false;
  for (const line& each : lines) {
    const std::size_t tab = each.text.find('\t');
    if (tab == 0 || std::ranges::count(each.text, '\t') != 1 || !ids.insert(each.text.substr(0, tab)).second)
      return false;
    has_tokens |= each.text.find_first_of(" ,;|", tab) != std::string_view::npos ||
                  (spec.tokens && spec.tokens->kind == token_kind::bits && each.text.size() > tab + 2);
  }
  return has_tokens;
}

/// Several lines, all of two fields and no two alike, of which some share their first.
bool looks_like_pairs(std::span<const line> lines) {
  constexpr std::size_t least_lines = 6;
  std::set<std::string_view> ids;
  std::set<std::string_view> pairs;
  for (const line& each : lines) {
    const std::string_view text = trimmed(each.text);
    if (text.starts_with('#')) continue;
    if (std::ranges::count_if(text, is_ascii_space) != 1 || !pairs.insert(text).second) return false;
    ids.insert(text.substr(0, text.find_first_of(" \t")));
  }
  return pairs.size() >= least_lines && 3 * ids.size() <= 2 * pairs.size();
}

/// Its line of the version is optional, and the others of its header come in any order.
bool starts_fps(std::string_view start) {
  if (start.starts_with("#FPS1") || start.starts_with("#num_bits=")) return true;
  const bool has_header = start.starts_with('#');
  while (start.starts_with('#') && start.find('=') < start.find('\n'))
    start.remove_prefix(std::min(start.find('\n'), start.size() - 1) + 1);
  const std::size_t digits = start.find_first_not_of("0123456789abcdefABCDEF");
  return has_header && digits > 0 && digits % 2 == 0 && digits < start.size() && start[digits] == '\t';
}

/// Lines that start with as many hexadecimal digits each, and a tab.
bool looks_like_fps(std::span<const line> lines) {
  constexpr std::size_t least_digits = 42;  // MACCS keys have so many, and SHA-1 fewer.
  const auto digits_of = [](const line& each) { return each.text.find_first_not_of("0123456789abcdefABCDEF"); };
  return !lines.empty() && std::ranges::all_of(lines, [&](const line& each) {
    return digits_of(each) == digits_of(lines[0]) && digits_of(each) >= least_digits &&
           digits_of(each) < each.text.size() && each.text[digits_of(each)] == '\t';
  });
}

/// For a file that is not JSON, and that no option makes a table.
input_format table_or_lines(const input_spec& spec, bool is_stream, lookahead& text, const note_taker& note) {
  const std::span<const line> lines = text.first_lines();
  const table_likeness table = likeness_to_table(lines, spec);
  const bool takes_table = table.has_wanted_names
                               ? is_stream || table.width > 1
                               : table.has_usual_name && is_stream && spec.wanted_names().empty() &&
                                     (table.width > 1 ? !spec.tokens || spec.tokens->folds() : spec.is_beside_columns);
  if (takes_table) {
    if (!table.has_wanted_names || table.width == 1 || !spec.has_header) {
      note("read as a table, by its first line; if each line is a record, give " + spec.with_format("lines"));
    }
    return input_format::csv;
  }
  if (table.has_wanted_names || table.has_usual_name || table.heads_numbers) {
    note("read as one record a line, though its first looks like a header; if it is, give " + spec.with_format("csv"));
  } else if (looks_like_fps(lines)) {
    note("read as one record a line; if each is a fingerprint and its id, give " + spec.with_format("fps"));
  } else if (looks_keyed(lines, spec)) {
    note("read as one record a line; if each starts with its id and a tab, give " + spec.with_format("keyed"));
  } else if (!spec.tokens && looks_like_pairs(lines)) {
    note("read as one record a line; if each is an id and one of its tokens, give " + spec.with_format("pairs"));
  }
  return input_format::lines;
}

}  // namespace

input_format recognise_format(const input_spec& spec, bool is_stream, lookahead& text, const note_taker& note) {
  if (spec.format == input_format::jsonl && !spec.is_format_given &&
      (starts_json_array(text.start(), spec) || find_wrapper(spec, text))) {
    return input_format::json;
  }
  if (spec.format) return *spec.format;
  if (starts_fps(text.start())) return input_format::fps;

  const std::optional<input_format> json = json_by_content(spec, text);
  if (!json) return spec.owns_columns ? input_format::csv : table_or_lines(spec, is_stream, text, note);
  if (!spec.wanted_names().empty()) return *json;

  // The items of an array would escape --tokens.
  const bool is_arrays = json == input_format::jsonl && text.start().starts_with('[');
  const token_kind kind = spec.tokens ? spec.tokens->kind : token_kind::items;
  if (is_arrays && spec.tokens && (kind == token_kind::items || kind == token_kind::bits)) return input_format::lines;
  if (is_stream && (!is_arrays || !spec.tokens)) {
    note("read as JSON, by its content; to read each line as text, give " + spec.with_format("lines"));
    return *json;
  }
  note("read as one record a line, though it looks like JSON; if it is, give " +
       spec.with_format(json == input_format::json ? "json" : "jsonl"));
  return input_format::lines;
}

}  // namespace setjoin::command
