#include "input/json_wrapper.hpp"

#include <algorithm>
#include <span>
#include <string_view>

#include "input/json_scanner.hpp"
#include "text/folding.hpp"

namespace setjoin::command {
namespace {

/// Whether the call names this field, or something within it.
bool is_asked_for(std::string_view field, const input_spec& spec) {
  const std::string name = loose_name(field);
  return std::ranges::any_of(spec.wanted_names(),
                             [&](const std::string& path) { return (loose_name(path) + '.').starts_with(name + '.'); });
}

/// One object on one line may as well be one record.
enum class object_layout { one_line, several_lines, json_lines };

object_layout layout_of(lookahead& text) try {
  const std::span<const line> lines = text.first_lines();
  if (std::ranges::all_of(lines.subspan(1), [](const line& each) { return trimmed(each.text).empty(); })) {
    return object_layout::one_line;
  }
  json_scanner(lines.front().text).take_value();
  return object_layout::json_lines;
} catch (const json_syntax_error&) {
  return object_layout::several_lines;
} catch (const content_error&) {
  return object_layout::several_lines;  // Too long for a line, so it is no record either.
}

/// For a scanner that stands at the start of an object.
bool has_field_asked_for(json_scanner scanner, const input_spec& spec) {
  bool has_field = false;
  try {
    scanner.take_members([&](std::string_view name, std::string_view /*value*/) {
      has_field |= is_asked_for(name.substr(1, name.size() - 2), spec);
    });
  } catch (const json_syntax_error&) {  // NOLINT(bugprone-empty-catch): only the start of the text is at hand
  }
  return has_field;
}

}  // namespace

std::optional<json_wrapper> find_wrapper(const input_spec& spec, lookahead& text) {
  if (!text.start().starts_with('{')) return std::nullopt;
  const std::string start(text.start());  // Looking further moves it.
  const bool is_declared = spec.format == input_format::json;
  std::optional<json_wrapper> of_records, of_texts;
  try {
    json_scanner scanner(start);
    scanner.expect('{');
    do {
      const std::string_view quoted = scanner.take_value();
      scanner.expect(':');
      if (quoted.front() != '"') return std::nullopt;
      const std::string_view name = quoted.substr(1, quoted.size() - 2);
      if (json_scanner items = scanner; items.skip('[')) {
        const json_wrapper here{static_cast<std::size_t>(items.position() - 1 - start.data()), std::string(name)};
        const char first = items.peek();
        const bool fits = spec.wanted_names().empty() ? first == '{' || first == '[' : has_field_asked_for(items, spec);
        if (fits) of_records = here;
        if (!of_texts && (first == ']' || spec.wanted_names().empty())) of_texts = here;
      }
      if (!of_records) scanner.take_value();
    } while (!of_records && scanner.skip(','));
  } catch (const json_syntax_error&) {  // NOLINT(bugprone-empty-catch): as above
  } catch (const content_error&) {
    return std::nullopt;  // Reading reports it, with its line.
  }
  if (!of_records && !of_texts) return std::nullopt;
  if (is_declared) return of_records ? of_records : of_texts;
  const object_layout layout = layout_of(text);
  if (layout == object_layout::several_lines) return of_records ? of_records : of_texts;
  return layout == object_layout::json_lines || has_field_asked_for(json_scanner(start), spec) ? std::nullopt
                                                                                               : of_records;
}

}  // namespace setjoin::command
