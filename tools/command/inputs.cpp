#include "inputs.hpp"

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

#include <setjoin/detail/support/team.hpp>

#include "errors.hpp"
#include "input/reader.hpp"
#include "input/reading_notes.hpp"

namespace setjoin::command {
namespace {

struct file_read {
  const input_spec& spec;
  std::size_t first_set;  ///< In the numbering.
  file_records content;
};

file_read read_file(const input_spec& spec, reading_context& context, console& user) {
  user.start_phase(spec.side == input_spec::place::s ? "reading S" : "reading R");
  return {spec, context.numbering.set_count(),
          read_records(open_file(spec.path, [&](double share) { user.progress(share); }), spec, context)};
}

void note_empty_records(const collection& records, const input_spec& spec, const console& user) {
  const std::span<const token_set> sets = records.sets();
  if (sets.empty()) return user.note(spec.name() + ": no records");
  const auto empty = std::ranges::count_if(sets, [](token_set set) { return set.empty(); });
  if (empty == 0) return;
  user.note(spec.name() + ": " + std::to_string(empty) + " of " + counted(sets.size(), "record") +
            (empty == 1 ? " is empty and matches nothing" : " are empty and match nothing"));
}

std::string summary_of(const collection& records, const input_spec& spec, const detail::token_texts& texts) {
  constexpr std::size_t most_shown = 12;
  const std::string count = spec.name() + " has " + counted(records.size(), "record");
  const auto first = std::ranges::find_if(records.sets(), [](token_set set) { return !set.empty(); });
  if (first == records.sets().end()) return count + (records.size() > 0 ? ", and no tokens" : "");

  std::vector<std::uint32_t> distinct;
  for (auto token = first->begin(); token != first->end() && distinct.size() <= most_shown; ++token) {
    if (std::ranges::find(distinct, *token) == distinct.end()) distinct.push_back(*token);
  }
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(distinct.size(), most_shown); ++i) shown.push_back(texts.text_of(distinct[i]));
  return count + (first == records.sets().begin() ? "; the first has" : "; the first that is not empty has") +
         (distinct.size() == 1 ? " the token " : " the tokens ") + listed(shown) +
         (distinct.size() > most_shown ? " and more" : "");
}

inputs read_files(const command_call& call, const detail::task_runner& runner, console& user) {
  detail::token_numbering numbering(runner, call.r.tokens ? call.r.tokens->shingle_length() : 0);
  reading_context context{runner, numbering, [&](const std::string& remark) { user.note(remark); }, false,
                          same_values(call.r.same_columns.size())};

  // A table comes first, since a plain file beside it is read to suit.
  std::optional<file_read> s;
  if (call.s && call.s->expects_columns() && !call.r.expects_columns()) s.emplace(read_file(*call.s, context, user));
  file_read r = read_file(call.r, context, user);
  if (call.s && !s) s.emplace(read_file(*call.s, context, user));
  if (s) note_mismatch(r.content, r.spec, s->content, s->spec, context.note);

  user.start_phase("numbering tokens");
  inputs data;
  data.tokens = std::move(numbering).finish();
  data.universe = data.tokens.texts.size();
  auto keys = context.same.keys();
  for (const std::string& doubt : context.same.doubts("--same ", call.r.same_columns)) user.note(doubt);
  const auto with_sets = [&](file_read& file) {
    collection& records = file.content.records;
    try {
      records.take_keys(std::move(keys[file.spec.side == input_spec::place::s ? 1 : 0]));
    } catch (const content_error& error) {
      throw in_file(file.spec, error);
    }
    records.take_sets(data.tokens.sets.span().subspan(file.first_set, records.row_count()));
    note_empty_records(records, file.spec, user);
    data.summaries.push_back(summary_of(records, file.spec, data.tokens.texts));
    return std::move(records);
  };
  data.r.emplace(with_sets(r));
  data.r_reading = r.content.reading();
  if (r.content.original) data.original.emplace(std::move(*r.content.original));
  if (s) data.s.emplace(with_sets(*s));
  return data;
}

inputs read_beside_index(command_call call, const detail::task_runner& runner, console& user) {
  auto index = std::make_unique<indexed_partners>(call, runner, user);
  call.r = index->r_spec();
  call.s.reset();
  inputs data = read_files(call, runner, user);
  index->take_queries(runner, {data.r->sets(), data.tokens.texts}, data.r_reading, user);
  data.summaries.push_back(index->summary());
  data.index = std::move(index);
  return data;
}

}  // namespace

inputs read_inputs(const command_call& call, console& user) {
  const detail::team runner(call.engine.threads);
  inputs data =
      call.s && is_saved_index(call.s->path) ? read_beside_index(call, runner, user) : read_files(call, runner, user);
  if (call.asked != subcommand::tokenize && call.asked != subcommand::index) data.tokens.texts = {};
  return data;
}

}  // namespace setjoin::command
