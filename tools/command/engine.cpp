#include "engine.hpp"

#include <setjoin/detail/records/questions.hpp>

namespace setjoin::command {
namespace {

detail::record_question question_of(const job& work) {
  detail::record_question asked{.r = {work.data.r->sets(), work.data.r->keys()},
                                .self = !work.data.s,
                                .universe = work.data.universe,
                                .measure = work.call.measure,
                                .idf = work.call.idf,
                                .engine = work.call.engine};
  if (work.data.s) asked.s = {work.data.s->sets(), work.data.s->keys()};
  asked.engine.progress = work.progress;
  return asked;
}

options options_of(const job& work) {
  const mapreduce::options& given = work.call.engine;
  return {.threads = given.threads, .method = given.method, .isa = given.isa, .progress = work.progress};
}

}  // namespace

mapreduce::stats find_pairs(const job& work, const match_taker& take) {
  if (work.data.index) return {work.data.index->join(work.call.measure, options_of(work), take), {}, 0};
  return detail::join_records(question_of(work), take);
}

std::vector<match> find_best(const job& work, stats& ran) {
  if (work.data.index) return work.data.index->best(work.call.measure, work.call.k, options_of(work), ran);
  return detail::best_records(question_of(work), work.call.k, ran);
}

std::vector<match> find_matches(const job& work, stats& ran) {
  return detail::match_records(question_of(work), work.call.one_to_one, ran);
}

std::vector<std::size_t> find_groups(const job& work, stats& ran) {
  return detail::group_records(question_of(work), ran);
}

}  // namespace setjoin::command
