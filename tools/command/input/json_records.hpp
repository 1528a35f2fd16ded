// From JSON values to records. A record is an object whose fields are the columns, or by itself a text or an array.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/json_cells.hpp"
#include "input/json_scanner.hpp"
#include "input/record_sink.hpp"

#include "shared.hpp"

namespace setjoin::command {

/// Reads the records of one chunk.
class json_record_reader {
 public:
  json_record_reader(const input_spec& spec, record_sink& sink, bool is_at_start);

  /// Takes one record off the scanner. `is_alone` if nothing may follow it there.
  void read(json_scanner& scanner, std::uint64_t line, bool is_alone);

 private:
  struct member {
    std::string_view name;  ///< As it is written, in quotes.
    std::string_view value;
  };
  using members = std::vector<member>;

  static members members_of(std::string_view object);

  void add_fields(std::uint64_t line);
  void find_column(std::size_t position, const std::string& path);
  std::optional<std::string_view> one_scalar(const std::string& path, const char* option) const;
  void add_same_fields();
  void add_only_field();
  void add_value(std::string_view value, std::string_view place);
  void add_item(std::string_view item, std::string_view place);
  [[noreturn]] void refuse_nested(std::string_view value, std::string_view place);

  // These two append to `found_`.
  void find_path(const members& fields, std::string_view path);
  void find_below(std::string_view value, std::string_view path);
  std::optional<std::string_view> find_name(const members& fields, std::string_view name);
  std::string_view name_of(const member& field);
  std::uint32_t loose_id(std::string_view name);
  void list_names(const members& fields, const std::string& prefix);

  const input_spec& spec_;
  record_sink& sink_;
  bool is_at_start_;
  members fields_;
  std::vector<std::string_view> found_;        ///< The values of one path, which are several if it has a *.
  std::array<json_decoder, 2> cell_decoders_;  ///< For a record's first text, which has to last, and for the others.
  json_decoder id_decoder_;
  json_decoder name_decoder_;
  json_decoder same_decoder_;
  json_cells kept_cells_;

  // Each name is folded only once.
  string_dictionary names_;
  string_dictionary loose_names_;
  std::vector<std::uint32_t> loose_ids_;
  string_dictionary listed_names_;
};

}  // namespace setjoin::command
