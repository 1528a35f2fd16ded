// Reading all files of one side of a call, one after another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "console.hpp"
#include "input/file_list.hpp"
#include "input/reader.hpp"

namespace setjoin::command {

/// Shows how much of some files has been read. Several threads may add to it at once.
class byte_progress {
 public:
  byte_progress(const file_list& files, console& user);
  std::uint64_t total() const { return total_; }
  byte_counter counter();

 private:
  console& user_;
  std::mutex mutex_;
  std::uint64_t total_ = 0;
  double done_ = 0;
};

/// Where each file's records end, as they are numbered on through all.
struct file_ends {
  std::vector<std::size_t> ends;

  /// The file, and the record's position within it. A record past the last end is in the file that is being read.
  std::pair<std::size_t, std::size_t> place_of(std::size_t record) const;
};

struct side_records {
  std::optional<file_records> last;      ///< Of the last file, but its collection has the records of all.
  std::vector<original_text> originals;  ///< If the files will be copied.
  file_ends files;
  std::size_t longest_chunk = 0;
};

/// The same for another file of its side.
input_spec spec_for(input_spec spec, const listed_file& file);

/// Fills `out` as it goes.
void read_side(const input_spec& spec, const file_list& files, reading_context& context, console& user,
               side_records& out);

void note_empty_records(std::size_t empty, std::size_t records, const file_list& files, const console& user);

}  // namespace setjoin::command
