// Where a format's parser puts what it finds: from cells to tokens, whatever the format.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <setjoin/match.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "common/list_literal.hpp"

#include "common/same_values.hpp"
#include "input/cell_table.hpp"
#include "input/input_spec.hpp"
#include "input/observations.hpp"

#include "common/set_store.hpp"
#include "errors.hpp"
#include "shared.hpp"

namespace setjoin::command {

/// The rows of one chunk. A row is a record, unless rows are merged.
struct row_batch {
  set_batch sets;
  string_list ids;                   ///< For each row, or for none.
  std::vector<std::uint64_t> lines;  ///< Where each row starts, if it has an id or will be copied.
  same_cells same;
  cell_table cells;   ///< If they are kept.
  string_list texts;  ///< For each row, if they are kept.
  observations seen;
  // Only in a row_stream.
  std::shared_ptr<set_store> store;  ///< What the sets refer to.
  std::vector<match> matches;        ///< For its `work_on` to fill.
  std::size_t cost = 0;              ///< The bytes that the chunk is counted for.
  std::exception_ptr fault;          ///< What ended the chunk early. Only the ids before it are of use then.
};

class record_sink {
 public:
  /// Only a sink that `takes_samples` fills those of the observations.
  record_sink(const input_spec& spec, const token_rule& rule, set_store& store, unsigned worker, row_batch& out,
              bool takes_samples);

  /// The text of a column or a line. Unless the record `has_text` already, it has to last until the record ends.
  void add_cell(std::string_view text);
  bool has_text() const { return !text_.empty(); }

  /// The same, but it is one token whatever the rule.
  void add_whole_cell(std::string_view text);

  /// An item of an array, or nothing for a null.
  void add_item(std::optional<std::string_view> item);

  /// One token, whatever the rule.
  void add_token(std::string_view token);

  /// The positions of the bits that are set, from the lowest of the first byte. False unless `hex` is whole bytes.
  bool add_fingerprint(std::string_view hex);

  /// The value of each --same column in turn. `is_number` if it has the type of a real number.
  void add_same(std::string_view text, bool is_number = false);

  /// Each cell of the row, compared or not, if the spec keeps them.
  void keep_cell(std::string_view column, cell value) { out_.cells.add_cell(column, value); }

  void end_record(std::optional<std::string_view> id, std::uint64_t line);

  /// Calls `read()`, which adds and ends the record that has this text. With --skip-bad, a content_error of that makes
  /// an empty record, whose id is its file and line.
  template <class Read>
  void read_record(std::string_view text, std::uint64_t line, bool has_id, Read read) {
    if (!spec_.skips_bad) return read();
    try {
      if (text.find('\0') != std::string_view::npos) throw content_error("a NUL byte, or bytes that are not UTF-8");
      read();
    } catch (const content_error& error) {
      skip_record(error.what(), line, has_id);
    }
  }

  /// After the last record.
  void end_batch() { out_.sets = tokens_.end_batch(); }

  observations& seen() { return out_.seen; }

 private:
  void skip_record(std::string_view fault, std::uint64_t line, bool has_id);
  bool takes_cell(std::string_view text);
  bool is_missing(std::string_view text);
  void add_as_it_is(std::string_view token);
  void add_bits(std::string_view text);
  void add_items(std::string_view text);
  void add_text(std::string_view text);
  void show(std::string_view text);

  const input_spec& spec_;
  const token_rule& rule_;
  set_writer tokens_;
  list_literal list_;
  row_batch& out_;
  bool takes_samples_;
  std::size_t rows_ = 0;

  // Of the record at hand.
  std::string_view text_;  ///< Its cells with spaces between: the one cell itself, or else `joined_cells_`.
  std::string joined_cells_;
  buffer<std::uint8_t> fingerprint_;
  std::string shown_;
  std::string sample_array_;
  std::uint64_t bit_count_ = 0;
  std::uint64_t skipped_bits_ = 0;
  bool has_false_list_ = false;
};

}  // namespace setjoin::command
