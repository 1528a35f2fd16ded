#include "corpus/streamed_side.hpp"

#include <malloc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

namespace setjoin::command {

streamed_side::streamed_side(input_spec spec, const file_list& files, const budget& memory, console& user)
    : spec_(std::move(spec)),
      files_(files),
      memory_(memory),
      user_(user),
      row_lines_(scratch_folder(), block_bytes),
      ids_(scratch_folder(), block_bytes),
      id_ends_(scratch_folder(), block_bytes) {
  spec_.zstd_window_bits = memory.zstd_window_bits();
  id_ends_.append_values<std::uint64_t>(std::array{std::uint64_t{0}});
}

streamed_side::~streamed_side() {
  if (!reader_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    is_abandoned_ = true;
  }
  has_changed_.notify_all();
  reader_.join();
}

void streamed_side::read(std::function<void(row_batch&)> work_on,
                         const std::function<void(const row_batch&, std::size_t)>& take) {
  std::size_t empty = 0;
  const auto take_batch = [&](const row_batch& rows) {
    keep_ids(rows);
    empty += static_cast<std::size_t>(std::ranges::count_if(rows.sets.spelled, &token_range::empty));
    take(rows, count_.fetch_add(rows.sets.size()));
  };
  const row_stream stream{std::move(work_on), take_batch, [&] { return memory_.for_reading(records_before_ + count_); },
                          memory_.is_strict()};
  const team runner(memory_.threads());
  set_store unused(runner, set_form::spelled, 0);
  reading_context context{runner, unused, [&](const std::string& remark) { user_.note(remark); },
                          is_beside_folded_text};
  context.row_lines = &row_lines_;
  context.stream = &stream;
  read_side(spec_, files_, context, user_, read_so_far);
  note_empty_records(empty, count_, files_, user_);
#ifdef __GLIBC__
  ::malloc_trim(0);
#endif
}

void streamed_side::keep_ids(const row_batch& rows) {
  if (count_ > 0 && rows.sets.size() > 0 && rows.ids.empty() != (ids_.size() == 0)) collection::refuse_mixed_ids();
  for (std::size_t row = 0; row < rows.ids.size(); ++row) {
    ids_.append(rows.ids[row]);
    id_ends_.append_values<std::uint64_t>(std::array{ids_.size()});
  }
}

void streamed_side::write_id(std::size_t record, row_writer& rows) const {
  if (ids_.size() == 0) return rows.add_number(record + 1);
  std::array<std::uint64_t, 2> ends{};
  id_ends_.read<std::uint64_t>(record * sizeof ends[0], ends);
  std::string id(static_cast<std::size_t>(ends[1] - ends[0]), '\0');
  ids_.read<char>(ends[0], id);
  rows.add_text(id);
}

batched_sets streamed_side::as_range(const streamed_side* before) {
  return batched_sets([this, before] {
    if (!reader_.joinable()) {
      if (before != nullptr) {
        records_before_ = before->size();
        is_beside_folded_text = before->read_so_far.last->seen.has_folded_text;
      }
      reader_ = std::thread([this] { read_for_range(); });
    } else {
      const std::lock_guard lock(mutex_);
      offered_.reset();
      has_changed_.notify_all();
    }
    return next_batch();
  });
}

void streamed_side::read_for_range() {
  std::exception_ptr fault;
  try {
    read(nullptr, [&](const row_batch& rows, std::size_t /*first*/) {
      std::unique_lock lock(mutex_);
      offered_ = rows.sets.spelled;
      has_changed_.notify_all();
      has_changed_.wait(lock, [&] { return !offered_ || is_abandoned_; });
      if (is_abandoned_) throw cancelled();
    });
  } catch (...) {
    fault = std::current_exception();
  }
  const std::lock_guard lock(mutex_);
  fault_ = fault;
  has_ended_ = true;
  has_changed_.notify_all();
}

std::optional<text_sets> streamed_side::next_batch() {
  std::unique_lock lock(mutex_);
  has_changed_.wait(lock, [&] { return offered_ || has_ended_; });
  if (offered_) return offered_;
  lock.unlock();
  reader_.join();
  if (fault_) std::rethrow_exception(fault_);
  if (after_range) after_range();
  return std::nullopt;
}

}  // namespace setjoin::command
