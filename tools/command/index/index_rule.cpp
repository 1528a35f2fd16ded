#include "index/index_rule.hpp"

#include <algorithm>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "common/rule_spelling.hpp"

#include "common/saved_origin.hpp"
#include "errors.hpp"
#include "input/converter.hpp"
#include "input_options.hpp"

namespace setjoin::command {
namespace {

namespace part = attachment_name;

token_rule parse_saved_rule(const std::string& tokens, const std::string& path) try {
  return parse_token_rule(tokens, "");
} catch (const std::invalid_argument&) {
  throw run_error(path + " has the tokens " + in_quotes(tokens) + ", and needs a later version of setjoin");
}

std::string option_for(input_format format) {
  return "format=" +
         std::string(std::ranges::find(format_names, format, [](const auto& each) { return each.second; })->first);
}

/// Those that the user gave, after the format that the file had.
std::vector<std::string> file_options_of(const input_spec& spec, input_format format) {
  std::vector<std::string> options;
  if (!spec.encoding.name.empty()) options.push_back("encoding=" + spec.encoding.name);
  if (spec.separator) options.push_back(std::string("separator=") + *spec.separator);
  if (!spec.has_header) options.emplace_back("no-header");
  if (!spec.has_quotes) options.emplace_back("no-quotes");
  if (spec.is_format_given) options.emplace_back("format-given");
  if (!options.empty()) options.insert(options.begin(), option_for(format));
  return options;
}

}  // namespace

index_rule::index_rule(const input_spec& spec, const file_reading& how)
    : cutting_{spec.tokens || how.cuts_text ? spelling_of(how.rule) : "", spec.ignores_accents, spec.missing},
      origin_(how.origin),
      file_options_(file_options_of(spec, how.format)),
      has_columns_(has_columns(how.format)),
      merges_rows_(has_columns_ && spec.merges_rows),
      columns_(spec.columns),
      id_column_(spec.id_column) {}

index_rule::index_rule(const text_index& index)
    : cutting_(saved_rule::of(index)),
      origin_(origin_of(index)),
      file_options_(attached_list(index, part::reading)),
      has_columns_(!index.attachment(part::rows).empty()),
      merges_rows_(index.attachment(part::rows) == "merged"),
      columns_(attached_list(index, part::columns)) {
  if (const std::string_view name = index.attachment(part::id_column); !name.empty()) id_column_ = name;
}

void index_rule::attach_to(text_index& index) const {
  cutting_.attach_to(index);
  attach_origin(index, origin_);
  attach_list(index, part::reading, file_options_);
  if (!has_columns_) return;
  index.attach(part::rows, merges_rows_ ? "merged" : "single");
  attach_list(index, part::columns, columns_);
  index.attach(part::id_column, id_column_.value_or(""));
}

input_spec index_rule::for_queries(input_spec spec, const std::string& path) const {
  // As beside the index's first file, the names of its columns do not make a table of a plain file.
  const bool has_its_names =
      (spec.columns.empty() || spec.columns == columns_) && (!spec.id_column || spec.id_column == id_column_);
  if (has_columns_ && has_its_names && !spec.wanted_names().empty()) spec.owns_columns = false;
  spec.is_beside_columns = has_columns_;
  return with_cutting(std::move(spec), path);
}

/// A file whose name or options say that it is of another format shares only the encoding. Columns that the call names
/// in words show that this file has a header.
void index_rule::apply_file_options(input_spec& spec) const {
  const auto has = [&](std::string_view option) {
    return std::ranges::find(file_options_, option) != file_options_.end();
  };
  for (const auto& [name, format] : format_names) {
    if (spec.format || !has(option_for(format))) continue;
    spec.format = format;
    spec.is_format_given = has("format-given");
  }
  const bool is_alike = spec.format && has(option_for(*spec.format));
  for (const std::string& option : file_options_) {
    const std::string value = option.substr(option.find('=') + 1);
    if (option.starts_with("encoding=") && spec.encoding.name.empty() && open_converter(value))
      spec.encoding = {value, true};
    if (option.starts_with("separator=") && is_alike && !spec.separator && !value.empty())
      spec.separator = value.front();
  }
  const auto is_number = [](const std::string& name) { return parse_number<std::size_t>(name).has_value(); };
  if (has("no-header") && std::ranges::all_of(spec.wanted_names(), is_number)) spec.has_header = false;
  if (has("no-quotes") && is_alike) spec.has_quotes = false;
}

void index_rule::note_mismatch(const input_spec& spec, const file_reading& how, const std::string& path,
                               const console& user) const {
  if (tokens().empty() && !spec.tokens && how.cuts_text && how.rule.folds()) {
    return user.note("the text of " + spec.name() + " is folded to lower case and cut into words, but the tokens of " +
                     path + " were taken as they are; --tokens split or --tokens items takes it so too");
  }
  token_origin of_file = how.origin;
  token_origin of_index = origin_;
  if (!tokens().empty()) {
    const token_rule rule = parse_saved_rule(tokens(), path);
    of_index.is_folded = rule.folds();
    of_file.see_unfolded(how.sample_lists, rule);
  }
  if (const std::string doubt = doubt_of_sides(of_file, spec.name(), of_index, path); !doubt.empty()) user.note(doubt);
}

input_spec index_rule::for_additions(input_spec spec, const std::string& path) const {
  apply_file_options(spec);
  if (spec.columns.empty()) spec.columns = columns_;
  if (!spec.id_column) spec.id_column = id_column_;
  spec.merges_rows |= merges_rows_;
  spec.is_beside_columns = has_columns_;
  return with_cutting(std::move(spec), path);
}

void index_rule::refuse_conflicts(const input_spec& spec, const std::string& path) const {
  const auto refuse = [&](const std::string& option, const std::string& how) {
    throw usage_error(option + " conflicts with the index " + path + ", which was made " + how +
                      "; leave it out, or make the index again");
  };
  if (spec.tokens) {
    const std::string given = spelling_of(*spec.tokens);
    if (!tokens().empty() && given != tokens()) refuse("--tokens " + in_quotes(given), "with " + in_quotes(tokens()));
    if (tokens().empty() && merges_rows_ && spec.tokens->folds()) {
      refuse("--tokens " + in_quotes(given), "with each cell as one token");
    }
  }
  const bool ignores_accents =
      cutting_.ignores_accents || (!tokens().empty() && parse_saved_rule(tokens(), path).ignores_accents());
  if (spec.ignores_accents && !ignores_accents) refuse("--ignore-accents", "without it");
}

input_spec index_rule::with_cutting(input_spec spec, const std::string& path) const {
  refuse_conflicts(spec, path);
  spec.ignores_accents = cutting_.ignores_accents;
  spec.missing.insert(spec.missing.end(), cutting_.missing.begin(), cutting_.missing.end());
  if (tokens().empty()) {
    if (merges_rows_ && spec.expects_columns()) spec.usual_tokens = {token_kind::whole};
    return spec;
  }
  // Given tokens also bear on how a format is recognised, which those that nobody had to ask for must not.
  const token_rule rule = parse_saved_rule(tokens(), path);
  const bool is_usual = rule.kind == token_kind::split || rule.kind == token_kind::words;
  (is_usual && !spec.merges_rows && spec.format != input_format::keyed ? spec.usual_tokens : spec.tokens) = rule;
  return spec;
}

}  // namespace setjoin::command
