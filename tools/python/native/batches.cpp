#include "batches.hpp"

#include <nanobind/stl/vector.h>

#include <limits>
#include <setjoin/external.hpp>
#include <string>
#include <vector>

#include "common/batched_sets.hpp"
#include "common/contamination.hpp"
#include "gil.hpp"

namespace setjoin::python {
namespace {

class batch_reader {
 public:
  batch_reader(const question& asked, record_batches records, control& progress)
      : asked_(asked), records_(records), progress_(progress) {}

  /// The sets last until the next call.
  std::optional<text_sets> next() {
    progress_.report(static_cast<double>(rows_read_) / static_cast<double>(records_.rows + 1));
    sets_.reset();
    lazy_gil gil;
    gil.take();
    sides batch;
    try {
      // The iterator keeps the columns until it is asked again.
      const nanobind::object listed = python_result([&] { return PyIter_Next(records_.iterator.ptr()); });
      if (listed.is_valid()) batch.r = nanobind::cast<columns>(listed);
    } catch (...) {
      gil.let_go();
      throw;
    }
    gil.let_go();
    if (batch.r.empty()) return std::nullopt;
    rows_read_ += row_count(batch.r);
    control unwatched;
    return std::get<text_sets>(
        sets_.emplace(team(asked_.engine.threads), batch, asked_.how, set_form::spelled, unwatched).r);
  }

 private:
  const question& asked_;
  record_batches records_;
  control& progress_;
  std::size_t rows_read_ = 0;
  std::optional<read_sides> sets_;
};

}  // namespace

pair_columns dropped_within(const question& asked, record_batches records, std::optional<keep> order,
                            std::size_t memory, control& progress) {
  batch_reader reader(asked, records, progress);
  batched_sets sets([&] {
    const std::optional<text_sets> batch = reader.next();
    if (!batch) progress.start("matching");
    return batch;
  });
  const external::options how{asked.engine.threads, asked.engine.isa, reporting_to(progress, asked.engine).progress,
                              memory};
  std::vector<match> dropped;
  if (order) {
    external::representatives(sets, asked.measure, *order, [&](const match& pair) { dropped.push_back(pair); }, how);
  } else {
    const std::vector<std::size_t> firsts = external::groups(sets, asked.measure, how);
    for (std::size_t row = 0; row < firsts.size(); ++row) {
      if (firsts[row] != row) dropped.push_back({row, firsts[row], 0, std::numeric_limits<double>::quiet_NaN()});
    }
  }
  return pair_columns(dropped);
}

pair_columns dropped_against(const question& asked, record_batches records, control& progress) {
  const team runner(asked.engine.threads);
  const read_sides held(runner, asked.records, asked.how, set_form::spelled, progress);
  const auto questions = std::get<text_sets>(held.r);
  if (const std::string doubt = doubt_of_short_questions(questions); !doubt.empty())
    progress.warnings.push_back("against: " + doubt);
  const contamination_finder finder(questions, asked.measure, runner.size());
  progress.start("matching");
  batch_reader reader(asked, records, progress);
  std::vector<match> dropped;
  for (std::size_t first = 0; const std::optional<text_sets> batch = reader.next();) {
    const chunking cut = runner.chunks(batch->size(), 1);
    std::vector<std::vector<match>> found(cut.count);
    runner.for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) {
      found[chunk] = finder.find(batch->subspan(cut.first(chunk), cut.end(chunk) - cut.first(chunk)));
    });
    for (std::size_t chunk = 0; chunk < cut.count; ++chunk) {
      for (const match& pair : found[chunk])
        dropped.push_back({first + cut.first(chunk) + pair.r, pair.s, pair.overlap, pair.score});
    }
    first += batch->size();
  }
  return pair_columns(dropped);
}

}  // namespace setjoin::python
