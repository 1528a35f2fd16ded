#include "input_options.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "common/match_defaults.hpp"
#include "common/rule_spelling.hpp"

#include "input/converter.hpp"
#include "input/sniffing.hpp"
#include "option_values.hpp"

namespace setjoin::command {
namespace {

/// A tab is hard to type.
std::string_view with_tab(std::string_view text) { return text == "\\t" || text == "tab" ? "\t" : text; }

token_rule parse_tokens(std::string_view text) try {
  token_rule rule = parse_token_rule(take_census(text).faults == 0 ? text : "", "--tokens");
  rule.separator = std::string(with_tab(rule.separator));
  return rule;
} catch (const std::invalid_argument& error) {
  throw usage_error(error.what() + (", not " + in_quotes(text)));
}

char parse_separator(std::string_view given) {
  if (given == "none") return no_separator;
  const std::string_view text = with_tab(given);
  if (text.size() == 1 && is_ascii(text) && text.find_first_of("\"\r\n") == std::string_view::npos) return text.front();
  throw usage_error("--separator must be one ASCII character other than a quote, or tab, none or auto, not " +
                    in_quotes(given));
}

/// The value for one file of an option that is given once for all, or once for each. Nothing for `auto`.
std::optional<std::string> value_for(std::size_t file, std::string_view option, const std::vector<std::string>& values,
                                     const arguments& given) {
  if (values.size() > given.paths.size()) {
    throw usage_error(std::string(option) + " is given more often than there are files");
  }
  if (values.empty()) return std::nullopt;
  const std::string& value = values[std::min(file, values.size() - 1)];
  return value == "auto" ? std::nullopt : std::optional(value);
}

bool names_s_columns(const arguments& given) { return !given.s_columns.empty() || given.s_id || !given.s_same.empty(); }

std::string option_for_s_alone(const arguments& given) {
  const auto is_for_s = [](const std::vector<std::string>& values) { return values.size() > 1 && values[1] != "auto"; };
  if (!given.s_columns.empty()) return "--s-column";
  if (given.s_id) return "--s-id";
  if (is_for_s(given.formats)) return "the second --format";
  if (is_for_s(given.encodings)) return "the second --encoding";
  return is_for_s(given.separators) ? "the second --separator" : "";
}

input_spec input_for(std::size_t file, const arguments& given) {
  const bool is_s = file == 1;
  input_spec spec;
  spec.path = given.paths[file];
  if (given.paths.size() > 1) spec.side = is_s ? input_spec::place::s : input_spec::place::r;
  if (is_s) spec.own_option = option_for_s_alone(given);

  spec.format = format_of(spec.path);
  if (const auto name = value_for(file, "--format", given.formats, given)) {
    spec.is_format_given = true;
    spec.format = choose<input_format>("--format", *name, format_names);
  }
  if (const auto encoding = value_for(file, "--encoding", given.encodings, given)) {
    if (!open_converter(*encoding)) {
      throw usage_error("unknown --encoding " + in_quotes(*encoding) +
                        "; use a name such as utf-8, windows-1251 or sjis");
    }
    spec.encoding = {*encoding, given.encodings.size() < given.paths.size()};
  }
  if (const auto separator = value_for(file, "--separator", given.separators, given)) {
    spec.separator = parse_separator(*separator);
  }

  spec.columns = is_s && !given.s_columns.empty() ? given.s_columns : given.columns;
  spec.id_column = is_s && given.s_id ? given.s_id : given.id;
  spec.same_columns = is_s && !given.s_same.empty() ? given.s_same : given.same;
  // Of two tables, one may have a header all the same. Its columns are then named, not numbered.
  const auto is_number = [](const std::string& name) { return parse_number<std::size_t>(name).has_value(); };
  if (is_s && given.no_header && !given.s_id && spec.id_column && !is_number(*spec.id_column) &&
      std::ranges::any_of(given.s_columns, is_number)) {
    spec.id_column.reset();  // It is R's alone.
  }
  spec.has_header =
      !given.no_header || (given.paths.size() > 1 && !std::ranges::all_of(spec.wanted_names(), is_number));
  spec.has_quotes = !given.no_quotes;
  spec.merges_rows = given.merge_rows;

  if (given.tokens) spec.tokens = parse_tokens(*given.tokens);
  for (const std::string& marker : given.missing) spec.missing.emplace_back(trimmed(marker));
  spec.ignores_accents = given.ignore_accents;
  spec.keeps_cells = given.asked == subcommand::match;
  spec.keeps_texts = given.show || spec.keeps_cells || given.asked == subcommand::index;
  spec.is_copied = given.asked == subcommand::dedupe && !is_s;
  spec.skips_bad = given.skip_bad;
  // There a record is known by its file and its number too.
  spec.allows_repeated_ids =
      given.asked == subcommand::dedupe && (given.memory || given.against || given.files[0].files.size() > 1);
  if (given.asked == subcommand::match) spec.usual_tokens = parse_tokens(match_defaults::tokens);
  return spec;
}

/// A file of no known format has columns if options ask for some that no other file could have.
void assign_columns(input_spec& spec, const input_spec* other, const arguments& given) {
  const bool is_s = spec.side == input_spec::place::s;
  spec.is_beside_columns = other != nullptr && other->format && has_columns(*other->format);
  const bool other_takes_columns = spec.is_beside_columns && (is_s || given.s_columns.empty());
  const bool asks_for_table =
      !given.columns.empty() || given.id || spec.separator || !spec.has_header || given.no_quotes;
  spec.owns_columns =
      (is_s && names_s_columns(given)) || (asks_for_table && !other_takes_columns) || !given.same.empty();
}

template <class Test>
bool any_input(const command_call& call, Test test) {
  return test(call.r) || (call.s && test(*call.s));
}

/// An option that would be ignored is more likely a mistake.
void check_inputs(const command_call& call, const arguments& given) {
  if (call.s && call.r.path == "-" && call.s->path == "-") {
    throw usage_error("standard input can be read only once; for a self-join leave S out");
  }
  if (!given.s_same.empty() && given.s_same.size() != given.same.size()) {
    throw usage_error("--s-same gives S's name for a column of --same; give one for each, in their order");
  }
  if (names_s_columns(given) && !(call.s && call.s->expects_columns())) {
    throw usage_error("--s-column, --s-id and --s-same need a second file, in the format csv, tsv, jsonl or json");
  }
  if ((!given.columns.empty() || given.id) &&
      !any_input(call, [](const auto& each) { return each.expects_columns(); })) {
    throw usage_error("--column and --id need a file with columns; give --format csv, tsv, jsonl or json if " +
                      call.r.name() + " is one");
  }
  const auto may_be_table = [](const input_spec& each) { return !each.format || is_table(*each.format); };
  if ((given.no_header || given.no_quotes || !given.separators.empty()) && !any_input(call, may_be_table)) {
    throw usage_error("--no-header, --no-quotes and --separator need a table; give --format csv or tsv if " +
                      call.r.name() + " is one");
  }
  if (given.no_header && call.r.has_header && call.s && call.s->has_header) {
    throw usage_error("with --no-header, name the columns by number, from 1");
  }
  const auto has_ids = [](const input_spec& each) {
    return each.id_column || each.format == input_format::keyed || each.format == input_format::pairs;
  };
  if (given.merge_rows && !any_input(call, has_ids)) {
    throw usage_error("--merge-rows makes the rows of one id one record; name the column of ids with --id");
  }
  const bool is_all_pairs = !any_input(call, [](const input_spec& each) { return each.format != input_format::pairs; });
  if (is_all_pairs && call.r.tokens && call.r.tokens->kind != token_kind::split) {
    throw usage_error("the format pairs has one token a line, taken as it is; leave --tokens out");
  }
}

}  // namespace

std::optional<input_format> format_of(std::string_view path) {
  using enum input_format;
  const choices<input_format> extensions{{".csv", csv},      {".tsv", tsv},    {".tab", tsv},     {".jsonl", jsonl},
                                         {".ndjson", jsonl}, {".json", jsonl}, {".keyed", keyed}, {".pairs", pairs},
                                         {".edges", pairs},  {".fps", fps}};
  for (const auto& [extension, format] : extensions) {
    if (unpacked_extension_of(path) == extension) return format;
  }
  return std::nullopt;
}

void describe_inputs(const arguments& given, command_call& call) {
  call.r = input_for(0, given);
  if (given.paths.size() > 1) call.s = input_for(1, given);
  assign_columns(call.r, call.s ? &*call.s : nullptr, given);
  if (call.s) assign_columns(*call.s, &call.r, given);
  check_inputs(call, given);
}

}  // namespace setjoin::command
