// From a file's bytes to its records, on all threads.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/same_values.hpp"
#include "input/collection.hpp"
#include "input/input_spec.hpp"
#include "input/observations.hpp"
#include "input/original_text.hpp"
#include "input/source.hpp"

#include "common/set_store.hpp"
#include "input/row_stream.hpp"
#include "shared.hpp"

namespace setjoin::command {

/// What the files of one call share.
struct reading_context {
  const task_runner& runner;
  set_store& sets;
  note_taker note;
  bool has_folded_text = false;  ///< In a file that was read before.
  same_values same{0};
  scratch_file* row_lines = nullptr;   ///< For files that will be copied.
  const row_stream* stream = nullptr;  ///< If set, it gets the rows in place of `sets` and the collection.
};

/// How a file's records became sets.
struct file_reading {
  input_format format = input_format::lines;
  token_rule rule;
  bool cuts_text = false;  ///< Not if its tokens came one by one, as in arrays, pairs and fingerprints.
  token_origin origin;
  std::vector<std::string> sample_lists;
};

struct file_records {
  collection records;  ///< They get their sets when the store is finished.
  input_format format;
  token_rule rule;
  observations seen;
  std::optional<original_text> original;  ///< If the file will be copied.

  token_origin declared;          ///< What its header says.
  std::size_t row_count = 0;      ///< In this file.
  std::size_t longest_chunk = 0;  ///< In bytes.

  file_reading reading() const;
};

/// The same fault, with the file's name and the line.
run_error in_file(const input_spec& spec, const content_error& error);

/// Reads all rows, and appends a set for each to the store. Every error and note names the file. Neither the
/// result nor the first error depends on the number of threads. The rows follow those of the `earlier` files of its
/// side.
file_records read_records(input_file file, const input_spec& spec, reading_context& context,
                          std::optional<collection> earlier = std::nullopt);

}  // namespace setjoin::command
