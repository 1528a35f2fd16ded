#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "common/set_store.hpp"
#include "input/cell_table.hpp"
#include "input/input_spec.hpp"
#include "shared.hpp"

namespace setjoin::command {

struct row_batch;

/// The records of one file: their sets, in the form that the library reads in place, and what else was kept.
class collection {
 public:
  enum class repeated_ids { allow, refuse, merge };

  explicit collection(repeated_ids policy) : repeated_ids_(policy) {}

  /// Takes the ids and texts of the next rows. Either all rows have an id, or none does.
  void append(const row_batch& rows);

  [[noreturn]] static void refuse_mixed_ids();

  /// Before the rows of another file.
  void start_file() { first_of_file_ = id_lines_.size(); }
  /// The records so far, with the rows of one id as one if they are merged.
  std::size_t records_so_far() const { return record_of_row_.empty() ? row_count_ : ids_.size(); }

  /// With --same: takes a key for each row. Throws content_error if the rows of one record differ.
  void take_keys(std::vector<std::uint32_t> of_rows);

  /// A table has its columns even if it has no rows.
  void add_column(std::string_view name) { cells_.add_column(name); }

  std::size_t record_of(std::size_t row) const { return record_of_row_.empty() ? row : record_of_row_[row]; }
  std::size_t row_count() const { return row_count_; }

  /// Takes one set for each row from a finished store, which has to outlive this. Only then are there sets.
  void take_sets(set_store& store, std::size_t first);

  std::size_t size() const { return set_count(sets_); }
  const record_sets& sets() const { return sets_; }
  bool has_ids() const { return ids_.size() > 0; }
  std::string_view id(std::size_t record) const { return ids_[id_of_record_.empty() ? record : id_of_record_[record]]; }
  bool repeats_an_id() const { return id_of_record_.size() > ids_.size(); }
  std::string_view text(std::size_t record) const { return texts_[record]; }
  const cell_table& cells() const { return cells_; }

  /// With --same, for each record.
  std::span<const std::uint32_t> keys() const { return keys_; }

 private:
  void merge_texts();

  repeated_ids repeated_ids_;
  std::size_t row_count_ = 0;
  std::size_t first_of_file_ = 0;  ///< In `id_lines_`.
  record_sets sets_;
  string_dictionary ids_;
  buffer<std::uint64_t> id_lines_;      ///< Where each id first came; with --same and merging, each row.
  buffer<std::uint32_t> id_of_record_;  ///< If repeats are allowed.
  string_list texts_;
  cell_table cells_;
  std::vector<std::uint32_t> keys_;

  buffer<std::uint32_t> record_of_row_;  ///< If rows are merged.
};

}  // namespace setjoin::command
