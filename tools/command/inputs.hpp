#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "command_call.hpp"
#include "console.hpp"
#include "index/indexed_partners.hpp"
#include "input/collection.hpp"
#include "input/original_text.hpp"

#include "common/questions.hpp"
#include "shared.hpp"
#include "side_reader.hpp"

namespace setjoin::command {

/// The records of a call's one or two files.
struct inputs {
  std::unique_ptr<set_store> store;  ///< What the sets refer to.
  std::optional<collection> r;
  file_reading r_reading;
  std::optional<collection> s;              ///< None in a self-join, or with an index.
  std::unique_ptr<indexed_partners> index;  ///< In place of S.
  std::vector<std::string> summaries;       ///< For each file, a line that shows what was read.
  std::array<file_ends, 2> files;           ///< Of R and of S.
  // For `dedupe`.
  std::vector<original_text> originals;
  std::unique_ptr<scratch_file> row_lines;

  /// Where the second record of a pair is, unless that is in an index.
  const collection& partners() const { return s ? *s : *r; }
};

inputs read_inputs(const command_call& call, console& user);

/// Whether the file's name or its first bytes say so.
bool is_saved_index(const std::string& path);

/// It refers to its arguments.
record_question question_about(const inputs& data, const command_call& call, console& user);

/// Null unless progress is shown.
std::function<bool(double)> progress_to(console& user);

/// For a run that found no pair.
void show_what_was_read(const inputs& data, const console& user);

}  // namespace setjoin::command
