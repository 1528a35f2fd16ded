#include "questions.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "common/contamination.hpp"
#include "common/questions.hpp"
#include "same_keys.hpp"

namespace setjoin::python {
namespace {

/// The question with its records read, as the library takes it.
class read_question {
 public:
  read_question(const question& given, control& progress)
      : read_question(given, form_for(given.measure, given.idf, given.engine.method), progress) {}

  read_question(const question& given, set_form form, control& progress)
      : sets_(team(given.engine.threads), given.records, given.how, form, progress),
        keys_(same_keys(given.same, given.how, progress)) {
    const options engine = reporting_to(progress, given.engine);
    asked = {.r = {sets_.r, keys_[0]},
             .s = {sets_.s, keys_[1]},
             .self = given.records.s.empty(),
             .measure = given.measure,
             .idf = given.idf,
             .engine = {engine.threads, engine.method, engine.isa, engine.progress}};
    progress.start("matching");
  }

  record_question asked;
  stats ran;

 private:
  read_sides sets_;
  std::array<std::vector<std::uint32_t>, 2> keys_;
};

}  // namespace

pair_columns question::join(control& progress) const {
  return sorted_columns(team(engine.threads), row_count(records.r), progress, [&](const match_taker& take) {
    static_cast<void>(read_question(*this, progress).asked.join(take));
  });
}

pair_columns question::best(std::size_t k, control& progress) const {
  read_question read(*this, progress);
  const record_side& r = read.asked.r;
  const record_side& partners = read.asked.self ? r : read.asked.s;
  check_room_for_best(set_count(r.sets), std::min(k, set_count(partners.sets)), [&](std::size_t stride) {
    const auto keys = sample_of(r.keys, stride);
    const auto best_of_sample = [&](auto all) {
      const auto sets = sample_of(all, stride);
      record_question sample = read.asked;
      sample.r = {decltype(all)(sets), keys};
      sample.s = partners;
      sample.self = false;
      return sample.best(k, read.ran).size();
    };
    return std::visit(best_of_sample, r.sets);
  });
  return pair_columns(read.asked.best(k, read.ran));
}

pair_columns question::one_to_one(control& progress) const {
  read_question read(*this, progress);
  return pair_columns(read.asked.one_to_one(read.ran));
}

buffer<std::int64_t> question::matched(control& progress) const {
  const read_question read(*this, how.shingle_length() > 1 ? set_form::spelled : set_form::either, progress);
  if (const auto* const questions = std::get_if<text_sets>(&read.asked.r.sets)) {
    if (const std::string doubt = doubt_of_short_questions(*questions); !doubt.empty())
      progress.warnings.push_back("against: " + doubt);
  }
  buffer<std::int64_t> flags(row_count(records.s), 0);
  static_cast<void>(read.asked.join([&](const match& pair) {
    flags[pair.s] = 1;
    return true;
  }));
  return flags;
}

buffer<std::int64_t> question::groups(std::optional<keep> order, control& progress) const {
  read_question read(*this, progress);
  const std::vector<std::size_t> lowest = read.asked.groups(order, read.ran);
  buffer<std::int64_t> column(lowest.size());
  std::ranges::transform(lowest, column.begin(), [](std::size_t row) { return static_cast<std::int64_t>(row); });
  return column;
}

}  // namespace setjoin::python
