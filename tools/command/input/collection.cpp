#include "input/collection.hpp"

#include <numeric>
#include <string>
#include <vector>

#include <setjoin/limits.hpp>

#include "errors.hpp"
#include "input/record_sink.hpp"

namespace setjoin::command {

void collection::refuse_mixed_ids() {
  throw content_error("its records and those of an earlier file differ in whether they have ids; give all one format");
}

void collection::append(const row_batch& rows) {
  if (row_count_ > 0 && rows.sets.size() > 0 && rows.ids.empty() == has_ids()) refuse_mixed_ids();
  ids_.intern_all(
      rows.ids.size(), [&](std::size_t row) { return packed_string(rows.ids[row]); },
      [&](std::size_t row, std::uint32_t record) {
        if (repeated_ids_ == repeated_ids::allow) return id_of_record_.push_back(record);
        if (repeated_ids_ == repeated_ids::merge) {
          if (!rows.same.values.empty()) id_lines_.push_back(rows.lines[row]);
          return record_of_row_.push_back(record);
        }
        if (record == id_lines_.size()) return id_lines_.push_back(rows.lines[row]);
        throw content_error(
            "the id " + in_quotes(rows.ids[row]) + " is repeated from line " + std::to_string(id_lines_[record]) +
                (record < first_of_file_ ? " of an earlier file" : "") +
                "; give each record an id of its own, or make the rows of one id one record with --merge-rows",
            rows.lines[row]);
      });
  for (std::size_t row = 0; row < rows.texts.size(); ++row) texts_.push_back(rows.texts[row]);
  cells_.append(rows.cells);
  row_count_ += rows.sets.size();
  if (records_so_far() > max_sets) {
    throw content_error("more than " + std::to_string(max_sets) + " records; split the file");
  }
}

void collection::take_keys(std::vector<std::uint32_t> of_rows) {
  if (record_of_row_.empty() || of_rows.empty()) return keys_.swap(of_rows);
  keys_.assign(ids_.size(), no_key);
  for (std::size_t row = 0; row < of_rows.size(); ++row) {
    std::uint32_t& key = keys_[record_of_row_[row]];
    if (key == no_key) key = of_rows[row];
    if (of_rows[row] == no_key || of_rows[row] == key) continue;
    throw content_error("the rows of the id " + in_quotes(id(record_of_row_[row])) +
                            " differ in a column of --same; name one that has one value for each id",
                        id_lines_[row]);
  }
}

void collection::take_sets(set_store& store, std::size_t first) {
  sets_ = store.sets(first, row_count_);
  id_lines_ = {};
  if (record_of_row_.size() > ids_.size()) {
    sets_ = store.merged(sets_, record_of_row_.span(), ids_.size());
    if (!texts_.empty()) merge_texts();
    if (cells_.row_count() > 0) cells_ = cells_.merged(record_of_row_.span(), ids_.size());
  }
}

void collection::merge_texts() {
  std::vector<std::string> merged(ids_.size());
  for (std::size_t row = 0; row < texts_.size(); ++row) {
    std::string& text = merged[record_of_row_[row]];
    text.append(text.empty() || texts_[row].empty() ? "" : " ").append(texts_[row]);
  }
  texts_.clear();
  for (const std::string& text : merged) texts_.push_back(text);
}

}  // namespace setjoin::command
