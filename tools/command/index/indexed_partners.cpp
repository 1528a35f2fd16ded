#include "index/indexed_partners.hpp"

#include <setjoin/detail/join/calls.hpp>

#include "errors.hpp"

namespace setjoin::command {
namespace {

/// Returns the index's path.
const std::string& checked_for_index(const command_call& call) {
  const input_spec& s = *call.s;
  const auto refuse = [&](const std::string& what, const std::string& cure) {
    throw usage_error(s.path + " is a saved index, which " + what + "; " + cure);
  };
  const std::string original = "give the file that it was made from";
  if (call.asked == subcommand::match) refuse("lacks the columns that match writes", "use `best -k 1`, or " + original);
  if (call.idf) refuse("does not support weights", "leave --weights out, or " + original);
  if (!s.same_columns.empty()) refuse("lacks the columns for --same", original);
  if (call.engine.reducers > 0) refuse("does not support --reducers", "leave that out, or " + original);
  if (!s.own_option.empty()) refuse("has been read already", "leave out " + s.own_option);
  return s.path;
}

}  // namespace

indexed_partners::indexed_partners(const command_call& call, const detail::task_runner& runner, const console& user)
    : path_(checked_for_index(call)),
      index_(path_, runner),
      rule_(index_),
      records_(detail::saved_records::of(index_)),
      r_spec_(rule_.for_queries(call.r, path_)) {
  if (index_.size() == 0) {
    user.note(path_ + ": no records");
  } else if (call.show && records_.texts.empty()) {
    user.note(path_ + " was made from sets, and has no texts to show");
  }
}

void indexed_partners::take_queries(const detail::task_runner& runner, text_sets r, const file_reading& how,
                                    const console& user) {
  rule_.note_mismatch(r_spec_, how, path_, user);
  queries_ = index_.look_up(runner, r);
}

stats indexed_partners::join(const any_policy& measure, const options& given,
                             const std::function<void(const match&)>& take) const {
  const auto answer = [&](detail::pair_output output) {
    return index_.answer(queries_.sets, {.policy = detail::policy_ref(measure), .kernels = given.isa}, given, output);
  };
  return take ? detail::with_output_to(take, answer) : answer({});
}

std::vector<match> indexed_partners::best(const any_policy& measure, std::size_t k, const options& given,
                                          stats& ran) const {
  const detail::query_goal asked{.policy = detail::policy_ref(measure), .ranked = true, .k = k, .kernels = given.isa};
  return detail::result_of<match>(
      [&](detail::room_for<match> room) { ran = index_.answer(queries_.sets, asked, given, {.sorted = &room}); });
}

std::string indexed_partners::summary() const {
  return path_ + " has " + counted(index_.size(), "record") +
         (rule_.tokens().empty() ? ", whose tokens were taken as they are" : ", cut by " + in_quotes(rule_.tokens()));
}

}  // namespace setjoin::command
