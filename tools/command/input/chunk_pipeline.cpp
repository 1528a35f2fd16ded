#include "input/chunk_pipeline.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include "input/chunks.hpp"
#include "input/record_sink.hpp"

namespace setjoin::command {
namespace {

/// Workers take turns to fetch a chunk, parse theirs side by side, and hand in the rows in the order of the file.
class chunk_pipeline {
 public:
  chunk_pipeline(source text, const record_format& format, const input_spec& spec, reading_context& context,
                 file_records& out)
      : chunks_(std::move(text), format.header_lines() + 1, format, spec.chunk_bytes),
        format_(format),
        spec_(spec),
        context_(context),
        stream_(context.stream),
        out_(out) {}

  void run() {
    // A small file starts no thread.
    if (chunk first; !read_chunk(first, 0) || chunks_.is_at_end() || has_fault_) return;
    context_.runner.for_each(context_.runner.size(), [&](std::size_t /*task*/, unsigned worker) {
      for (chunk next; read_chunk(next, worker);) {
      }
    });
  }

 private:
  /// False if none is left.
  bool read_chunk(chunk& next, unsigned worker) {
    row_batch rows;
    std::unique_lock fetching(fetch_mutex_);
    if (chunks_.is_at_end() || has_fault_) return false;
    const std::size_t position = fetched_++;
    try {
      stream_ != nullptr ? fetch_within_room(next, rows) : chunks_.next(next);
      out_.longest_chunk = std::max(out_.longest_chunk, next.text.size());
      fetching.unlock();
      parse(next, worker, rows);
      if (stream_ != nullptr) {
        if (next.bytes.capacity() > 4 * block_bytes) std::string().swap(next.bytes);
        if (stream_->work_on) stream_->work_on(rows);
      } else if (position == 0 && !chunks_.is_at_end() && context_.sets.starts_again(rows.sets)) {
        parse(next, worker, rows = {});
      }
    } catch (...) {
      // It is thrown in its turn, since an earlier chunk may have a fault too.
      rows.fault = std::current_exception();
      stop();
    }
    if (fetching) fetching.unlock();
    try {
      hand_in(position, std::move(rows));
    } catch (...) {
      stop();
      throw;
    }
    return true;
  }

  void stop() {
    const std::lock_guard lock(ready_mutex_);
    has_fault_ = true;
    has_room_.notify_all();
  }

  /// A long record takes over half of its cost while it is fetched, before that cost is known. So fetching waits until
  /// the other chunks hold less than the rest, unless the room is only a guide.
  void fetch_within_room(chunk& next, row_batch& rows) {
    const double share_before_fetch = stream_->is_strict ? 0.4 : 0.8;
    constexpr std::size_t bytes_per_row = 96;
    wait_until_held(static_cast<std::size_t>(share_before_fetch * static_cast<double>(stream_->room())));
    chunks_.next(next, affordable_record_bytes(spec_, is_json(out_.format), context_));
    rows.cost =
        static_cast<std::size_t>(bytes_per_byte(spec_, is_json(out_.format)) * static_cast<double>(next.text.size())) +
        bytes_per_row * static_cast<std::size_t>(next.line_ends);
    const std::size_t room = stream_->room();
    wait_until_held(room - std::min(rows.cost, room));
    held_bytes_ += rows.cost;
  }

  void wait_until_held(std::size_t most) {
    std::unique_lock lock(ready_mutex_);
    has_room_.wait(lock, [&] { return held_bytes_ <= most || has_fault_; });
  }

  void parse(const chunk& text, unsigned worker, row_batch& rows) {
    if (stream_ != nullptr) rows.store = std::make_shared<set_store>(task_runner(), set_form::spelled, 0);
    record_sink sink(spec_, out_.rule, rows.store ? *rows.store : context_.sets, rows.store ? 0 : worker, rows,
                     text.is_first);
    format_.parse(text, sink);
    sink.end_batch();
  }

  /// Whoever has the batch that is due appends it, and any after it that are ready. No worker waits for another.
  void hand_in(std::size_t position, row_batch rows) {
    std::unique_lock lock(ready_mutex_);
    ready_.emplace(position, std::move(rows));
    while (auto due = ready_.extract(appended_)) {
      lock.unlock();
      append(due.mapped());
      const std::size_t cost = std::exchange(due, {}).mapped().cost;
      lock.lock();
      ++appended_;
      held_bytes_ -= cost;
      has_room_.notify_all();
    }
  }

  void append(const row_batch& rows) {
    if (stream_ == nullptr) out_.records.append(rows);
    if (rows.fault) std::rethrow_exception(rows.fault);
    out_.row_count += rows.sets.size();
    out_.seen.append(rows.seen);
    if (out_.original) out_.original->add_rows(rows.lines);
    if (stream_ != nullptr) return stream_->take(rows);
    context_.same.append(spec_.side == input_spec::place::s ? 1 : 0, rows.same);
    context_.sets.append(rows.sets);
  }

  chunk_reader chunks_;
  const record_format& format_;
  const input_spec& spec_;
  reading_context& context_;
  const row_stream* stream_;
  file_records& out_;

  std::mutex fetch_mutex_;
  std::size_t fetched_ = 0;
  std::mutex ready_mutex_;
  std::map<std::size_t, row_batch> ready_;
  std::size_t appended_ = 0;
  std::atomic<std::size_t> held_bytes_ = 0;  // The cost of the chunks that have not been appended.
  std::condition_variable has_room_;
  std::atomic<bool> has_fault_ = false;
};

}  // namespace

std::size_t affordable_record_bytes(const input_spec& spec, bool is_json_file, const reading_context& context) {
  if (context.stream == nullptr || !context.stream->is_strict) return std::numeric_limits<std::size_t>::max();
  return static_cast<std::size_t>(static_cast<double>(context.stream->room()) / bytes_per_byte(spec, is_json_file));
}

void read_chunks(source text, const record_format& format, const input_spec& spec, reading_context& context,
                 file_records& out) {
  chunk_pipeline(std::move(text), format, spec, context, out).run();
}

}  // namespace setjoin::command
