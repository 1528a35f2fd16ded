#include "questions.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include <setjoin/detail/records/questions.hpp>

#include "same_keys.hpp"

namespace setjoin::python {
namespace {

/// The question with its records read, as the library takes it.
class read_question {
 public:
  read_question(const question& given, control& progress)
      : runner(given.engine.threads),
        sets_(runner, given.records, given.how, progress),
        keys_(same_keys(given.same, given.how, progress)) {
    const options engine = reporting_to(progress, given.engine);
    asked = {.r = {sets_.r, keys_[0]},
             .s = {sets_.s, keys_[1]},
             .self = given.records.s.empty(),
             .universe = sets_.universe,
             .measure = given.measure,
             .idf = given.idf,
             .engine = {engine.threads, engine.method, engine.isa, engine.progress}};
    progress.start("matching");
  }

  detail::team runner;
  detail::record_question asked;
  stats ran;

 private:
  numbered_sides sets_;
  std::array<std::vector<std::uint32_t>, 2> keys_;
};

}  // namespace

pair_columns question::join(control& progress) const {
  pair_sorter pairs(progress);
  detail::join_records(read_question(*this, progress).asked, [&](const setjoin::match& pair) {
    pairs.add(pair);
    return true;
  });
  progress.start("sorting");
  return std::move(pairs).sorted(detail::team(engine.threads), row_count(records.r));
}

pair_columns question::best(std::size_t k, control& progress) const {
  read_question read(*this, progress);
  const detail::record_side& r = read.asked.r;
  const detail::record_side& partners = read.asked.self ? r : read.asked.s;
  check_room_for_best(r.sets.size(), std::min(k, partners.sets.size()), [&](std::size_t stride) {
    const auto sets = sample_of(r.sets, stride);
    const auto blocks = sample_of(r.blocks, stride);
    detail::record_question sample = read.asked;
    sample.r = {sets, blocks};
    sample.s = partners;
    sample.self = false;
    return detail::best_records(sample, k, read.ran).size();
  });
  return pair_columns(detail::best_records(read.asked, k, read.ran));
}

pair_columns question::match(bool one_to_one, control& progress) const {
  read_question read(*this, progress);
  return pair_columns(detail::match_records(read.asked, one_to_one, read.ran));
}

detail::buffer<std::int64_t> question::groups(control& progress) const {
  read_question read(*this, progress);
  const std::vector<std::size_t> lowest = detail::group_records(read.asked, read.ran);
  detail::buffer<std::int64_t> column(lowest.size());
  std::ranges::transform(lowest, column.begin(), [](std::size_t row) { return static_cast<std::int64_t>(row); });
  return column;
}

}  // namespace setjoin::python
