#include "numbering.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <utility>

#include <setjoin/detail/records/record_question.hpp>
#include <setjoin/detail/sets/number_tokens.hpp>
#include <setjoin/detail/simd/dispatch.hpp>

#include "encoders.hpp"
#include "values.hpp"

namespace setjoin::python {
namespace {

/// One thread's part in encoding rows.
class batch_encoder {
 public:
  batch_encoder(const reading& how, detail::token_encoder& out) : out_(out), cells_(how, out, gil_) {}

  detail::encoded_batch encode(const columns& side, std::size_t first, std::size_t end, const control& progress) try {
    constexpr std::size_t most_codes_under_gil = 1 << 16;
    for (std::size_t row = first, codes_at_pause = 0; row < end; ++row) {
      progress.check();
      encode_row(side, row);
      if (out_.code_count() - codes_at_pause < most_codes_under_gil) continue;
      codes_at_pause = out_.code_count();
      gil_.let_go();
    }
    gil_.let_go();
    return out_.end_batch();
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
    out_.end_set();
  }

  detail::token_encoder& out_;
  lazy_gil gil_;
  record_encoder cells_;
};

template <class Integer>
detail::numbered_sets number_views(const detail::task_runner& runner, const integer_rows<Integer>& r,
                                   const integer_rows<Integer>& s) {
  const auto r_sets = r.span();
  const auto s_sets = s.span();
  return detail::number_tokens(runner, detail::kernels_for(isa::automatic), r_sets, &s_sets);
}

}  // namespace

detail::numbered_tokens number_records(const detail::task_runner& runner, const sides& given, const reading& how,
                                       control& progress) {
  constexpr std::size_t least_rows_per_batch = 16;
  constexpr std::size_t most_rows_per_batch = 4096;
  constexpr std::size_t batches_per_worker = 64;
  detail::token_numbering numbering(runner, how.shingle_length());
  detail::per_worker<batch_encoder> encoders(runner);
  const auto all_rows = static_cast<double>(row_count(given.r) + row_count(given.s));
  std::atomic<std::size_t> rows_done = 0;
  for (const columns* side : {&given.r, &given.s}) {
    const std::size_t rows = row_count(*side);
    detail::check_limit(rows, max_sets, "rows");
    const std::size_t step =
        std::clamp(rows / (batches_per_worker * runner.size()), least_rows_per_batch, most_rows_per_batch);
    detail::buffer<detail::encoded_batch> batches(detail::divide_up(rows, step));
    runner.for_each(batches.size(), [&](std::size_t batch, unsigned worker) {
      const std::size_t first = batch * step;
      const std::size_t end = std::min(first + step, rows);
      batches[batch] = encoders.get(worker, how, numbering.encoder(worker)).encode(*side, first, end, progress);
      progress.report(static_cast<double>(rows_done += end - first) / all_rows);
    });
    for (const detail::encoded_batch& batch : batches) numbering.append(batch);
  }
  return std::move(numbering).finish();
}

numbered_sides::numbered_sides(const detail::task_runner& runner, const sides& given, const reading& how,
                               control& progress) {
  if (how.keeps_items() && given.r.size() == 1 && given.s.size() <= 1 &&
      number_integers(runner, *given.r.front(), given.s.empty() ? nullptr : given.s.front())) {
    universe = integers_.universe;
    r = integers_.r.sets;
    s = integers_.s.sets;
  } else {
    tokens_ = number_records(runner, given, how, progress);
    universe = std::exchange(tokens_.texts, {}).size();
    r = tokens_.sets.span().first(row_count(given.r));
    s = tokens_.sets.span().last(row_count(given.s));
  }
}

/// False unless both columns can be viewed so that equal bits are equal integers.
bool numbered_sides::number_integers(const detail::task_runner& runner, const column& r_column,
                                     const column* s_column) {
  const integer_type r_type = r_column.stored_integers();
  const integer_type s_type = s_column != nullptr ? s_column->stored_integers() : r_type;
  if (r_type.bytes == 0 || s_type.bytes == 0 || (r_type.bytes == 4 && s_type.bytes == 4 && r_type != s_type))
    return false;
  if (r_column.view_narrow(runner, r_rows_) && (s_column == nullptr || s_column->view_narrow(runner, s_rows_))) {
    integers_ = number_views(runner, r_rows_.rows, s_rows_.rows);
    return true;
  }
  r_rows_ = {};
  s_rows_ = {};
  if (r_type != s_type) return false;
  integers_ = number_views(runner, r_column.view_wide(),
                           s_column != nullptr ? s_column->view_wide() : integer_rows<std::uint64_t>());
  return true;
}

}  // namespace setjoin::python
