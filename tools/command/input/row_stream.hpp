// Reading that holds no records, but hands each chunk's on, within a bounded memory.
#pragma once

#include <cstddef>
#include <functional>
#include <stdexcept>

#include "common/line_reader.hpp"
#include "input/input_spec.hpp"

namespace setjoin::command {

struct row_batch;

/// Thrown as soon as a record, or a file's compression, is known to need more memory than there is for it.
struct over_budget : std::runtime_error {
  over_budget() : std::runtime_error("the input needs more memory") {}
};

struct row_stream {
  std::function<void(row_batch&)> work_on;     ///< If set, it gets each batch first, on any thread.
  std::function<void(const row_batch&)> take;  ///< It gets them in their order. Their sets are spelled.
  std::function<std::size_t()> room;           ///< The bytes that all chunks may take now. Any thread may ask.
  bool is_strict = false;                      ///< If not, a record that needs more is read alone.
};

/// The most bytes that are held for each byte of a record: in its chunk, in its cells, and twice as its words.
inline double bytes_per_byte(const input_spec& spec, bool is_json_file) {
  const token_kind kind = spec.tokens ? spec.tokens->kind : token_kind::words;
  if (spec.format == input_format::fps || kind == token_kind::bits || kind == token_kind::mixed) return 32;
  const bool joins_cells =
      spec.columns.size() > 1 || (spec.columns.size() == 1 && spec.columns[0].find('*') != std::string::npos);
  // The first lines of other files are held too, to tell their format.
  return (is_json_file ? 4.25 : 9) + (joins_cells ? 3 : 0);
}

}  // namespace setjoin::command
