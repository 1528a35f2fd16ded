#include "index/indexed_partners.hpp"

#include "errors.hpp"

#include <setjoin/index_joins.hpp>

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

indexed_partners::indexed_partners(const command_call& call, const console& user)
    : path_(checked_for_index(call)),
      index_(saved_token_type(path_).open(path_, call.engine.threads)),
      rule_(index_),
      records_(saved_records::of(index_)),
      r_spec_(rule_.for_queries(call.r, path_)) {
  if (index_.size() == 0) {
    user.note(path_ + ": no records");
  } else if (call.show && records_.texts.empty()) {
    user.note(path_ + " was made from sets, and has no texts to show");
  }
}

stats indexed_partners::join(const record_question& asked, const match_taker& take) const {
  const auto r = std::get<text_sets>(asked.r.sets);
  const options how = plain_options(asked.engine);
  return take ? setjoin::join(r, index_, asked.measure, take, how)
              : setjoin::join(r, index_, asked.measure, discard, how);
}

std::vector<match> indexed_partners::best(const record_question& asked, std::size_t k, stats& ran) const {
  return best_matches(std::get<text_sets>(asked.r.sets), index_, asked.measure, k, plain_options(asked.engine), &ran);
}

std::string indexed_partners::summary() const {
  return path_ + " has " + counted(index_.size(), "record") +
         (rule_.tokens().empty() ? ", whose tokens were taken as they are" : ", cut by " + in_quotes(rule_.tokens()));
}

}  // namespace setjoin::command
