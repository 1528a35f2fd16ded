#include "read_sides.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "encoders.hpp"
#include "values.hpp"

namespace setjoin::python {
namespace {

/// One thread's part in encoding rows.
class batch_encoder {
 public:
  batch_encoder(const reading& how, set_store& out, unsigned worker) : cells_(how, out, worker, gil_) {}

  set_batch encode(const columns& side, std::size_t first, std::size_t end, const control& progress) try {
    constexpr std::size_t most_work_under_gil = 1 << 16;
    for (std::size_t row = first, work_at_pause = 0; row < end; ++row) {
      progress.check();
      encode_row(side, row);
      if (cells_.sets().batch_size() - work_at_pause < most_work_under_gil) continue;
      work_at_pause = cells_.sets().batch_size();
      gil_.let_go();
    }
    gil_.let_go();
    return cells_.sets().end_batch();
  } catch (...) {
    gil_.let_go();
    throw;
  }

 private:
  void encode_row(const columns& side, std::size_t row) {
    const column* last = nullptr;
    try {
      for (const column* each : side) {
        (last = each)->visit(row, cells_);
        cells_.end_cell();
      }
      cells_.end_row();
    } catch (const cell_error& error) {
      error.throw_at(row, last->name());
    }
    cells_.sets().end_set();
  }

  lazy_gil gil_;
  record_encoder cells_;
};

}  // namespace

read_sides::read_sides(const task_runner& runner, const sides& given, const reading& how, set_form form,
                       control& progress) {
  if (form != set_form::spelled && how.keeps_items() && given.r.size() == 1 && given.s.size() <= 1 &&
      view_in_place(runner, *given.r.front(), given.s.empty() ? nullptr : given.s.front())) {
    return;
  }
  store_.emplace(runner, form, how.shingle_length());
  constexpr std::size_t tried_rows = 64;
  if (form == set_form::either && row_count(given.r) > 16 * tried_rows) {
    const set_batch first = batch_encoder(how, *store_, 0).encode(given.r, 0, tried_rows, progress);
    if (!store_->starts_again(first)) store_.emplace(runner, form, how.shingle_length());
  }
  encode(runner, given, how, progress);
  store_->finish();
  store_->forget_texts();
  r = store_->sets(0, row_count(given.r));
  s = store_->sets(row_count(given.r), row_count(given.s));
}

void read_sides::encode(const task_runner& runner, const sides& given, const reading& how, control& progress) {
  constexpr std::size_t least_rows_per_batch = 16;
  constexpr std::size_t most_rows_per_batch = 4096;
  constexpr std::size_t batches_per_worker = 64;
  per_worker<batch_encoder> encoders(runner);
  const auto all_rows = static_cast<double>(row_count(given.r) + row_count(given.s));
  std::atomic<std::size_t> rows_done = 0;
  for (const columns* side : {&given.r, &given.s}) {
    const std::size_t rows = row_count(*side);
    check_limit(rows, max_sets, "rows");
    const std::size_t step =
        std::clamp(rows / (batches_per_worker * runner.size()), least_rows_per_batch, most_rows_per_batch);
    std::vector<set_batch> batches(divide_up(rows, step));
    runner.for_each(batches.size(), [&](std::size_t batch, unsigned worker) {
      const std::size_t first = batch * step;
      const std::size_t end = std::min(first + step, rows);
      batches[batch] = encoders.get(worker, how, *store_, worker).encode(*side, first, end, progress);
      progress.report(static_cast<double>(rows_done += end - first) / all_rows);
    });
    for (const set_batch& batch : batches) store_->append(batch);
  }
}

/// False unless both columns are packed, or can be viewed so that equal bits are equal integers.
bool read_sides::view_in_place(const task_runner& runner, const column& r_column, const column* s_column) {
  if (r_column.view_packed() && (s_column == nullptr || s_column->view_packed())) {
    r = *r_column.view_packed();
    if (s_column != nullptr) s = *s_column->view_packed();
    return true;
  }
  const integer_type r_type = r_column.stored_integers();
  const integer_type s_type = s_column != nullptr ? s_column->stored_integers() : r_type;
  if (r_type.bytes == 0 || s_type.bytes == 0 || (r_type.bytes == 4 && s_type.bytes == 4 && r_type != s_type))
    return false;
  if (r_column.view_narrow(runner, narrow_[0]) && (s_column == nullptr || s_column->view_narrow(runner, narrow_[1]))) {
    r = narrow_[0].rows.span();
    s = narrow_[1].rows.span();
    return true;
  }
  narrow_ = {};
  if (r_type != s_type) return false;
  wide_ = {r_column.view_wide(), s_column != nullptr ? s_column->view_wide() : integer_rows<std::uint64_t>()};
  r = wide_[0].span();
  s = wide_[1].span();
  return true;
}

}  // namespace setjoin::python
