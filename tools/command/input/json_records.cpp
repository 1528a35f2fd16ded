#include "input/json_records.hpp"

#include <algorithm>

#include "errors.hpp"
#include "input/formats.hpp"
#include "text/folding.hpp"

namespace setjoin::command {
namespace {

bool is_nested(std::string_view value) { return value.front() == '{' || value.front() == '['; }

}  // namespace

json_record_reader::json_record_reader(const input_spec& spec, record_sink& sink, bool is_at_start)
    : spec_(spec), sink_(sink), is_at_start_(is_at_start) {
  sink.seen().was_column_found.resize(spec.columns.size() + spec.same_columns.size());
}

void json_record_reader::read(json_scanner& scanner, std::uint64_t line, bool is_alone) {
  const char first = scanner.peek();
  if (first == '{') {
    fields_.clear();
    scanner.take_members([&](std::string_view name, std::string_view value) { fields_.push_back({name, value}); });
    if (is_alone) scanner.expect_end();
    return add_fields(line);
  }
  if (!spec_.columns.empty() || spec_.id_column || !spec_.same_columns.empty()) {
    scanner.take_value();
    throw content_error(std::string("the record is not a JSON object, so it has no fields to name; ") +
                        (is_alone && first == '[' ? "if its items are the records, give " + spec_.with_format("json")
                                                  : "make it one, or leave --column and --id out"));
  }
  if (spec_.keeps_cells) sink_.keep_cell("text", kept_cells_.of(json_scanner(scanner).take_value()));
  if (first == '[') {
    scanner.take_items([&](std::string_view item) { add_item(item, ""); });
    sink_.seen().bare_arrays += is_alone ? 1 : 0;
  } else {
    add_value(scanner.take_value(), "");
  }
  if (is_alone) scanner.expect_end();
  sink_.end_record(std::nullopt, line);
}

json_record_reader::members json_record_reader::members_of(std::string_view object) {
  members all;
  json_scanner(object).take_members(
      [&](std::string_view name, std::string_view value) { all.push_back({name, value}); });
  return all;
}

void json_record_reader::add_fields(std::uint64_t line) {
  std::optional<std::string_view> id;
  if (spec_.id_column) {
    found_.clear();
    find_path(fields_, *spec_.id_column);
    if (found_.empty() && is_at_start_) {
      list_names(fields_, "");
      refuse_unknown_column(spec_, *spec_.id_column, sink_.seen().names);
    }
    const auto value = one_scalar(*spec_.id_column, "--id");
    id = (value ? id_decoder_.scalar_text(*value) : std::nullopt).value_or("");
  }
  is_at_start_ = false;

  if (spec_.columns.empty()) add_only_field();
  for (std::size_t column = 0; column < spec_.columns.size(); ++column) {
    find_column(column, spec_.columns[column]);
    for (const std::string_view value : found_) add_value(value, spec_.columns[column]);
    if (found_.empty()) sink_.add_cell("");
  }
  add_same_fields();
  if (spec_.keeps_cells) {
    for (const member& field : fields_) sink_.keep_cell(name_of(field), kept_cells_.of(field.value));
  }
  sink_.end_record(id, line);
}

/// `position` is the column's in `was_column_found`.
void json_record_reader::find_column(std::size_t position, const std::string& path) {
  found_.clear();
  find_path(fields_, path);
  std::vector<bool>& was_found = sink_.seen().was_column_found;
  if (!found_.empty()) was_found[position] = true;
  if (!was_found[position]) list_names(fields_, "");
}

/// What was found, for an option that takes no more than that.
std::optional<std::string_view> json_record_reader::one_scalar(const std::string& path, const char* option) const {
  if (found_.empty()) return std::nullopt;
  if (found_.size() == 1 && !is_nested(found_.front())) return found_.front();
  throw content_error(in_quotes(path) + " is an object or an array; for " + option + ", name a field that is text");
}

void json_record_reader::add_same_fields() {
  for (std::size_t position = spec_.columns.size(); const std::string& path : spec_.same_columns) {
    find_column(position++, path);
    const auto value = one_scalar(path, "--same");
    const bool is_number = value && (is_digit(value->front()) || value->front() == '-');
    sink_.add_same((value ? same_decoder_.scalar_text(*value) : std::nullopt).value_or(""),
                   is_number && value->find_first_of(".eE") != std::string_view::npos);
  }
}

/// With no --column, the objects may have one field beside the id. Whether it is the same in all shows at the end.
void json_record_reader::add_only_field() {
  const std::uint32_t id = spec_.id_column ? loose_id(*spec_.id_column) : no_id;
  const member* only = nullptr;
  for (const member& field : fields_) {
    const std::uint32_t mine = loose_id(name_of(field));
    if (mine == id) continue;
    if (field.value.front() == '{' || (only != nullptr && loose_id(name_of(*only)) != mine)) {
      list_names(fields_, "");
      ask_for_column(spec_, sink_.seen().names);
    }
    only = &field;
  }
  list_names(fields_, "");
  if (only != nullptr) add_value(only->value, std::string(name_of(*only)));
}

void json_record_reader::add_value(std::string_view value, std::string_view place) {
  if (value.front() == '{') refuse_nested(value, place);
  if (value.front() == '[') {
    json_scanner(value).take_items([&](std::string_view item) { add_item(item, place); });
  } else {
    sink_.add_cell(cell_decoders_[sink_.has_text() ? 1 : 0].scalar_text(value).value_or(""));
  }
}

void json_record_reader::add_item(std::string_view item, std::string_view place) {
  if (!is_nested(item)) return sink_.add_item(cell_decoders_[1].scalar_text(item));
  if (place.empty()) {
    throw content_error(
        "an object or a nested array, where tokens should be; flatten it, or if the file is one array of "
        "records, give " +
        spec_.with_format("json"));
  }
  // Of an object's fields, the longest is the likeliest to be its text.
  std::string path = std::string(place) + ".*";
  if (const members inside = item.front() == '{' ? members_of(item) : members(); !inside.empty()) {
    path.append(".").append(
        name_of(std::ranges::max(inside, {}, [](const member& each) { return each.value.size(); })));
  }
  throw content_error("an object or a nested array in " + in_quotes(place) +
                      ", where text or tokens should be; flatten it, or name what to take of every item, as in " +
                      in_quotes(path));
}

void json_record_reader::refuse_nested(std::string_view value, std::string_view place) {
  const members inside = members_of(value);
  const std::string field = inside.empty() ? "name" : std::string(name_of(inside.front()));
  throw content_error("an object in " + in_quotes(place) +
                      ", where text or tokens should be; name one of its fields, as in " +
                      in_quotes(std::string(place) + '.' + field));
}

/// A name that has dots in it outranks a path.
void json_record_reader::find_path(const members& fields, std::string_view path) {
  if (const auto value = find_name(fields, path)) return found_.push_back(*value);
  const std::size_t before = found_.size();
  for (std::size_t dot = path.find('.'); dot < path.size() && found_.size() == before; dot = path.find('.', dot + 1)) {
    if (const auto outer = find_name(fields, path.substr(0, dot))) find_below(*outer, path.substr(dot + 1));
  }
}

void json_record_reader::find_below(std::string_view value, std::string_view path) {
  if (value.front() == '{') return find_path(members_of(value), path);
  const std::size_t dot = path.find('.');
  const bool takes_all = path.substr(0, dot) == "*";
  const auto wanted = parse_number<std::size_t>(path.substr(0, dot));
  if (value.front() != '[' || (!wanted && !takes_all)) return;
  json_scanner(value).take_items([&, position = std::size_t{0}](std::string_view item) mutable {
    if (position++ != wanted && !takes_all) return;
    dot == std::string_view::npos ? found_.push_back(item) : find_below(item, path.substr(dot + 1));
  });
}

/// A name as it is written outranks one in another case.
std::optional<std::string_view> json_record_reader::find_name(const members& fields, std::string_view name) {
  const auto last =
      std::find_if(fields.rbegin(), fields.rend(), [&](const member& field) { return name_of(field) == name; });
  if (last != fields.rend()) return last->value;
  const std::uint32_t loose = loose_id(name);
  for (const member& field : fields) {
    if (loose_id(name_of(field)) == loose) return field.value;
  }
  return std::nullopt;
}

/// Lasts until the next call. A name with a bad escape stays as it is written.
std::string_view json_record_reader::name_of(const member& field) {
  return name_decoder_.string_text(field.name).value_or(field.name);
}

std::uint32_t json_record_reader::loose_id(std::string_view name) {
  const std::uint32_t id = names_.intern(name);
  if (id == loose_ids_.size()) loose_ids_.push_back(loose_names_.intern(loose_name(name)));
  return loose_ids_[id];
}

/// For messages: the fields, with the paths of those in nested objects.
void json_record_reader::list_names(const members& fields, const std::string& prefix) {
  constexpr std::size_t longest_prefix = 60;
  for (const member& field : fields) {
    if (listed_names_.size() == observations::most_names) return;
    const std::string path = prefix + std::string(name_of(field));
    if (field.value.front() == '{' && path.size() < longest_prefix) {
      list_names(members_of(field.value), path + '.');
    } else if (json_scanner items(field.value);
               items.skip('[') && items.peek() == '{' && path.size() < longest_prefix) {
      list_names(members_of(items.take_value()), path + ".*.");
    } else if (const std::size_t known = listed_names_.size(); listed_names_.intern(path) == known) {
      sink_.seen().names.push_back(path);
    }
  }
}

}  // namespace setjoin::command
