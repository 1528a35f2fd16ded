// One side of a call, read without holding its records.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "common/batched_sets.hpp"
#include "corpus/budget.hpp"
#include "input/record_sink.hpp"
#include "output/row_writer.hpp"
#include "side_reader.hpp"

namespace setjoin::command {

/// What it keeps of each record, its id and its line, goes to scratch files.
class streamed_side {
 public:
  side_records read_so_far;
  /// A plain file is cut into words if the other side's text is.
  bool is_beside_folded_text = false;

  streamed_side(input_spec spec, const file_list& files, const budget& memory, console& user);
  streamed_side(const streamed_side&) = delete;
  streamed_side& operator=(const streamed_side&) = delete;
  ~streamed_side();

  // Call one of these two, once.

  /// `work_on` is that of row_stream. `take` gets each batch in turn, with the number of its first record.
  void read(std::function<void(row_batch&)> work_on, const std::function<void(const row_batch&, std::size_t)>& take);

  /// The reading starts when the range is begun. `before` is a side that will have been read by then, or null.
  batched_sets as_range(const streamed_side* before = nullptr);

  /// Called when the range has ended.
  std::function<void()> after_range;

  std::size_t size() const { return count_; }
  void write_id(std::size_t record, row_writer& rows) const;

 private:
  void keep_ids(const row_batch& rows);
  void read_for_range();
  std::optional<text_sets> next_batch();

  input_spec spec_;
  const file_list& files_;
  const budget& memory_;
  console& user_;
  scratch_file row_lines_;
  scratch_file ids_;
  scratch_file id_ends_;  // With a 0 before the first.
  std::atomic<std::size_t> count_ = 0;
  std::size_t records_before_ = 0;

  // The reader pushes and a range pulls. So the reader gets a thread, which waits while each batch is in use.
  std::thread reader_;
  std::mutex mutex_;
  std::condition_variable has_changed_;
  std::optional<text_sets> offered_;
  bool has_ended_ = false;
  bool is_abandoned_ = false;
  std::exception_ptr fault_;
};

}  // namespace setjoin::command
