#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "command_call.hpp"

namespace setjoin::command {

/// A command line's words, sorted by option but not yet understood.
struct arguments {
  subcommand asked = subcommand::join;
  std::vector<std::string> paths;       ///< Of R, and of S if there is one.
  std::vector<std::string> more_paths;  ///< Of R, for dedupe.
  std::array<file_list, 2> files;       ///< From `list_inputs`.
  std::optional<std::string> threshold;
  std::optional<std::string> measure;
  std::optional<std::string> weights;
  std::string k;
  bool one_to_one = false;
  std::optional<std::string> keep;
  std::optional<std::string> against;
  std::vector<std::string> same;
  std::vector<std::string> s_same;

  std::vector<std::string> columns;
  std::vector<std::string> s_columns;
  std::optional<std::string> id;
  std::optional<std::string> s_id;
  std::optional<std::string> tokens;
  std::vector<std::string> formats;
  std::vector<std::string> encodings;
  std::vector<std::string> separators;
  std::vector<std::string> missing;
  bool no_header = false;
  bool no_quotes = false;
  bool merge_rows = false;
  bool ignore_accents = false;
  bool skip_bad = false;

  std::string output_path = "-";
  std::optional<std::string> add_to;
  std::optional<std::string> dropped;
  std::optional<std::string> output_format;
  bool count = false;
  bool unsorted = false;
  bool show = false;
  bool stats = false;
  bool quiet = false;

  std::string method = "auto";
  std::string isa = "auto";
  std::optional<std::string> threads;
  std::optional<std::string> memory;
  std::optional<std::string> reducers;
  std::string partition = "balanced";
};

/// Nothing if the call asked for help or the version, which has then been printed. Throws usage_error.
std::optional<arguments> parse_arguments(int count, const char* const* words);

/// Lists the files of each side, and leaves the first of each in `paths`.
void list_inputs(arguments& given);

/// Checks the values and fills in the defaults. Throws usage_error. It touches no file.
command_call make_call(const arguments& given);

}  // namespace setjoin::command
