// JSON Lines, and one JSON array of records.
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "errors.hpp"
#include "input/formats.hpp"
#include "input/json_records.hpp"
#include "input/json_wrapper.hpp"
#include "text/folding.hpp"

namespace setjoin::command {
namespace {

class json_records : public record_format {
 public:
  explicit json_records(const input_spec& spec) : spec_(spec) {}

  /// Any record may lack a field, so only the end shows that a name is wrong.
  void check(const observations& seen, std::size_t records) const override {
    std::vector<std::string> names = spec_.columns;
    names.insert(names.end(), spec_.same_columns.begin(), spec_.same_columns.end());
    for (std::size_t column = 0; column < names.size() && records > 0; ++column) {
      if (seen.was_column_found[column]) continue;
      refuse_unknown_column(
          spec_, names[column], seen.names,
          records == 1 ? ". If its records are an array deeper within, take that out, as `jq .NAME` does" : "");
    }
    if (!spec_.columns.empty()) return;
    std::set<std::string> fields;
    for (const std::string& name : seen.names) fields.insert(loose_name(name));
    if (spec_.id_column) fields.erase(loose_name(*spec_.id_column));
    if (fields.size() > 1) ask_for_column(spec_, seen.names);
  }

 protected:
  const input_spec& spec() const { return spec_; }

 private:
  const input_spec& spec_;
};

class json_lines final : public json_records {
 public:
  using json_records::json_records;

  std::string why_too_long(std::string_view text) const override {
    return line_too_long() + (trimmed(without_marks(text)).starts_with('[') ? ", or " + if_one_array() : "");
  }

  void parse(const chunk& records, record_sink& sink) const override {
    json_record_reader reader(spec(), sink, records.is_first);
    records.for_each_line([&](const line& next) {
      const std::string_view json = trimmed(next.text);
      if (json.empty()) return;
      sink.read_record(json, next.number, spec().id_column.has_value(), [&] {
        try {
          json_scanner scanner(json);
          reader.read(scanner, next.number, true);
        } catch (const json_syntax_error&) {
          std::string cure = "write one whole JSON value on each line";
          if (json.starts_with('[') && !json.ends_with(']')) cure += ", or " + if_one_array();
          if (json == "{") cure += ", as `jq -c .` does, or make the file one array of records";
          throw content_error("bad JSON in " + in_quotes(json) + "; " + cure);
        }
      });
    });
  }

 private:
  std::string if_one_array() const { return "if the file is one array of records, give " + spec().with_format("json"); }
};

/// A chunk ends after a comma between two records, or with the file.
class json_array final : public json_records {
 public:
  json_array(const input_spec& spec, std::size_t wrapper_bytes) : json_records(spec), wrapper_bytes_(wrapper_bytes) {}

  std::size_t wrapper_bytes() const override { return wrapper_bytes_; }

  std::size_t end_of_records(std::string_view text, bool is_first) const override {
    std::size_t end = 0;
    std::ptrdiff_t depth = is_first ? -1 : 0;
    for (std::size_t at = is_first ? start_of_json_array(text, wrapper_bytes_) : 0; at < text.size();) {
      const char byte = text[at];
      at = byte == '"' ? end_of_json_string(text, at) : at + 1;
      if (byte == ',' && depth == 0) end = at;
      if (byte == '[' || byte == '{') ++depth;
      if ((byte == ']' || byte == '}') && --depth < 0) break;
    }
    return end;
  }

  std::string why_too_long(std::string_view /*text*/) const override {
    return "a record is longer than the limit of " + std::to_string(max_line_mebibytes) +
           " MiB; see that the file is one array of records, and look for a quote or a bracket that is not closed";
  }

  void parse(const chunk& records, record_sink& sink) const override {
    const std::string_view text =
        records.text.substr(records.is_first ? start_of_json_array(records.text, wrapper_bytes_) : 0);
    const char* counted_to = records.text.data();
    std::uint64_t line = records.first_line;
    const auto move_to = [&](const char* position) {
      line += count_line_ends({std::exchange(counted_to, position), position});
    };
    json_scanner scanner(text);
    try {
      if (records.is_first && !open_array(scanner, sink)) return;
      json_record_reader reader(spec(), sink, records.is_first);
      do {
        if (scanner.peek() == '\0' && !records.is_last) return;
        move_to(scanner.position());
        spec().skips_bad ? read_or_skip(scanner.take_value(), line, reader, sink) : reader.read(scanner, line, false);
      } while (scanner.skip(','));
      scanner.expect(']');
      finish(scanner, sink);
    } catch (const json_syntax_error& error) {
      move_to(error.where);
      throw content_error(syntax_fault({error.where, text.data() + text.size()}), line);
    } catch (const content_error& error) {
      throw content_error(error.what(), line);
    }
  }

 private:
  void read_or_skip(std::string_view record, std::uint64_t line, json_record_reader& reader, record_sink& sink) const {
    json_scanner alone(record);
    sink.read_record(record, line, spec().id_column.has_value(), [&] { reader.read(alone, line, false); });
  }

  /// False if there is no record.
  bool open_array(json_scanner& scanner, record_sink& sink) const {
    if (scanner.peek() == '\0') return false;
    if (!scanner.skip('[')) {
      throw content_error("the file is not one JSON array; if each line is a record, give " +
                          spec().with_format("jsonl"));
    }
    if (!scanner.skip(']')) return true;
    finish(scanner, sink);
    return false;
  }

  /// Takes what follows the array.
  void finish(json_scanner& scanner, record_sink& sink) const {
    while (wrapper_bytes_ > 0 && !scanner.skip('}')) {
      scanner.expect(',');
      const std::string_view name = scanner.take_value();
      scanner.expect(':');
      json_scanner value(scanner.take_value());
      if (value.skip('[') && (value.peek() == '{' || value.peek() == '['))
        sink.seen().unread_array = name.substr(1, name.size() - 2);
    }
    scanner.expect_end();
  }

  std::string syntax_fault(std::string_view rest) const {
    if (rest.empty()) return "bad JSON: the array is not closed; copy or download the file again";
    const std::string_view shown = rest.substr(0, rest.find_first_of("\r\n"));
    return "bad JSON at " + in_quotes(shown) + "; mend it, or if each line is a record, give " +
           spec().with_format("jsonl");
  }

  std::size_t wrapper_bytes_;
};

}  // namespace

std::unique_ptr<record_format> json_format(input_format format, const input_spec& spec, lookahead& text,
                                           const note_taker& note) {
  if (format == input_format::jsonl) return std::make_unique<json_lines>(spec);
  const std::optional<json_wrapper> wrapper = find_wrapper(spec, text);
  if (wrapper && spec.wanted_names().empty())
    note("took the items of " + in_quotes(wrapper->name) + " for its records");
  return std::make_unique<json_array>(spec, wrapper ? wrapper->bytes : 0);
}

}  // namespace setjoin::command
