// What `dedupe` writes: the records that it keeps, and the list of those that it drops.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "command_call.hpp"
#include "output/output_file.hpp"
#include "output/output_folder.hpp"
#include "side_reader.hpp"

namespace setjoin::command {

/// How the list of dropped records names those of one side.
struct record_names {
  const file_list* files = nullptr;
  const file_ends* ends = nullptr;
  std::function<void(std::size_t record, row_writer&)> write_id;
};

class kept_output {
 public:
  /// Opens all that it will write, so that a wrong path shows before the work is done.
  explicit kept_output(const command_call& call);

  /// Before the first `drop`: the names of R's records, and of those that they are dropped for.
  void name_records(record_names dropped, record_names kept);
  /// The records come in their order. In a chain there is no score.
  void drop(std::size_t record, std::size_t kept, std::optional<double> score);
  std::size_t dropped_count() const { return dropped_count_; }

  /// Copies the rows of all other records, and puts everything in place. `record_of` takes a row's number in all files.
  void commit(std::span<const original_text> originals, const std::function<std::size_t(std::size_t)>& record_of,
              unsigned threads, console& user);

 private:
  void open_folder();
  void open_list();
  void write_place(const record_names& names, std::size_t record);

  const command_call& call_;
  std::optional<output_file> file_;
  std::optional<output_folder> folder_;
  std::vector<bool> is_dropped_;
  std::size_t dropped_count_ = 0;

  // The list has a file of its own, or is the folder's last.
  std::optional<output_file> list_file_;
  std::unique_ptr<packer> list_in_folder_;
  std::optional<row_writer> list_;
  bool lists_places_;
  record_names dropped_names_;
  record_names kept_names_;
};

}  // namespace setjoin::command
