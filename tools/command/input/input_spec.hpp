// What the call says about one file.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/decoder.hpp"
#include "input/unpacker.hpp"

#include "shared.hpp"

namespace setjoin::command {

enum class input_format { lines, keyed, pairs, csv, tsv, jsonl, json, fps };

constexpr bool is_table(input_format format) { return format == input_format::csv || format == input_format::tsv; }
constexpr bool is_json(input_format format) { return format == input_format::jsonl || format == input_format::json; }
constexpr bool has_columns(input_format format) { return is_table(format) || is_json(format); }

/// For a table of one column, whose cells may hold any of the usual separators unquoted. No line has it.
inline constexpr char no_separator = '\n';

/// The extension in lower case, with its dot.
inline std::string extension_of(std::string_view path) {
  std::string extension(path.substr(std::min(path.rfind('.'), path.size())));
  std::ranges::transform(extension, extension.begin(), ascii_lower);
  return extension;
}

/// The same, before any .gz or .zst.
inline std::string unpacked_extension_of(std::string_view path) {
  const std::string last = extension_of(path);
  return last == ".gz" || last == ".zst" || last == ".zstd" ? extension_of(path.substr(0, path.size() - last.size()))
                                                            : last;
}

struct input_spec {
  enum class place { only, r, s };

  std::string path;
  place side = place::only;
  encoding_choice encoding;
  std::string own_option;  ///< For S: one that was given for it alone, if any.

  std::optional<input_format> format;  ///< By --format or the extension; if neither tells, the content does.
  bool is_format_given = false;        ///< By --format.
  bool owns_columns = false;           ///< Columns are named that no other file could have.
  bool is_beside_columns = false;      ///< The other file has columns.

  std::optional<char> separator;
  bool has_header = true;
  bool has_quotes = true;
  std::vector<std::string> columns;
  std::optional<std::string> id_column;
  std::vector<std::string> same_columns;
  bool merges_rows = false;

  std::optional<token_rule> tokens;        ///< If given.
  std::optional<token_rule> usual_tokens;  ///< The question's own default for the text of columns and lines.
  std::vector<std::string> missing;
  bool ignores_accents = false;
  bool skips_bad = false;
  bool allows_repeated_ids = false;
  bool keeps_texts = false;
  bool keeps_cells = false;  ///< Those of all columns.
  bool is_copied = false;    ///< Its rows will be written as they are.

  std::size_t chunk_bytes = block_bytes;  ///< Only tests change it.
  int zstd_window_bits = widest_zstd_window_bits;

  std::string name() const { return path == "-" ? "standard input" : path; }
  bool expects_columns() const { return format ? has_columns(*format) : owns_columns; }

  std::vector<std::string> wanted_names() const {
    std::vector<std::string> names = columns;
    if (id_column) names.push_back(*id_column);
    for (const std::string& name : same_columns) {
      if (std::ranges::find(names, name) == names.end()) names.push_back(name);
    }
    return names;
  }

  /// For advice: the words that give --format or --separator a value for this file alone.
  std::string with_option(std::string_view option, std::string_view value) const {
    const std::string mine = std::string(option).append(" ").append(value);
    const std::string other = std::string(option).append(" auto");
    return side == place::only ? mine : side == place::r ? mine + ' ' + other : other + ' ' + mine;
  }
  std::string with_format(std::string_view value) const { return with_option("--format", value); }
  std::string column_option() const { return side == place::s ? "--s-column" : "--column"; }
  std::string id_option() const { return side == place::s ? "--s-id" : "--id"; }
};

}  // namespace setjoin::command
