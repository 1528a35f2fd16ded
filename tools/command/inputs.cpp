#include "inputs.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "common/questions.hpp"
#include "errors.hpp"
#include "input/reader.hpp"
#include "input/reading_notes.hpp"

namespace setjoin::command {
namespace {

struct file_read {
  const input_spec& spec;
  const file_list& files;
  std::size_t first_set;  ///< In the store.
  side_records content = {};
};

std::size_t count_empty(const collection& records) {
  std::size_t empty = 0;
  for (std::size_t record = 0; record < records.size(); ++record)
    empty += is_empty_at(records.sets(), record) ? 1U : 0U;
  return empty;
}

std::string summary_of(const collection& records, const file_list& files, const set_store& store) {
  constexpr std::size_t most_shown = 12;
  const std::string count = files.name + " has " + counted(records.size(), "record");
  std::size_t first = 0;
  while (first < records.size() && is_empty_at(records.sets(), first)) ++first;
  if (first == records.size()) return count + (records.size() > 0 ? ", and no tokens" : "");

  std::vector<std::string> shown = store.first_tokens(records.sets(), first, most_shown + 1);
  const bool has_more = shown.size() > most_shown;
  if (has_more) shown.pop_back();
  return count + (first == 0 ? "; the first has" : "; the first that is not empty has") +
         (shown.size() == 1 ? " the token " : " the tokens ") + listed(shown) + (has_more ? " and more" : "");
}

inputs read_files(const command_call& call, set_form form, console& user) {
  const team runner(call.engine.threads);
  inputs data;
  data.store = std::make_unique<set_store>(runner, form, call.r.tokens ? call.r.tokens->shingle_length() : 0);
  reading_context context{runner, *data.store, [&](const std::string& remark) { user.note(remark); }, false,
                          same_values(call.r.same_columns.size())};

  data.row_lines = std::make_unique<scratch_file>("", std::numeric_limits<std::size_t>::max());
  context.row_lines = data.row_lines.get();
  const auto read = [&](const input_spec& spec, const file_list& files) {
    file_read side{spec, files, context.sets.size()};
    read_side(spec, files, context, user, side.content);
    return side;
  };
  // A table comes first, since a plain file beside it is read to suit.
  std::optional<file_read> s;
  if (call.s && call.s->expects_columns() && !call.r.expects_columns()) s.emplace(read(*call.s, call.s_files));
  file_read r = read(call.r, call.r_files);
  if (call.s && !s) s.emplace(read(*call.s, call.s_files));
  if (s) note_mismatch(*r.content.last, r.spec, *s->content.last, s->spec, context.note);

  user.start_phase("numbering tokens");
  data.store->finish();
  auto keys = context.same.keys();
  for (const std::string& doubt : context.same.doubts("--same ", call.r.same_columns)) user.note(doubt);
  const auto with_sets = [&](file_read& file) {
    collection& records = file.content.last->records;
    data.files[file.spec.side == input_spec::place::s ? 1 : 0] = std::move(file.content.files);
    try {
      records.take_keys(std::move(keys[file.spec.side == input_spec::place::s ? 1 : 0]));
    } catch (const content_error& error) {
      throw in_file(file.spec, error);
    }
    records.take_sets(*data.store, file.first_set);
    note_empty_records(count_empty(records), records.size(), file.files, user);
    data.summaries.push_back(summary_of(records, file.files, *data.store));
    return std::move(records);
  };
  data.r.emplace(with_sets(r));
  data.r_reading = r.content.last->reading();
  data.originals = std::move(r.content.originals);
  if (s) data.s.emplace(with_sets(*s));
  return data;
}

set_form form_of_sets(const command_call& call) {
  if (call.asked == subcommand::index || call.r.skips_bad) return set_form::spelled;
  if (call.asked == subcommand::tokenize || call.engine.reducers > 0) return set_form::numbered;
  const auto has_bits = [](const input_spec& spec, const file_list& all) {
    return std::ranges::all_of(
        all.files, [&](const listed_file& file) { return spec_for(spec, file).format == input_format::fps; });
  };
  if (has_bits(call.r, call.r_files) && (!call.s || has_bits(*call.s, call.s_files))) return set_form::packed;
  return form_for(call.measure, call.idf, call.engine.method);
}

inputs read_beside_index(command_call call, console& user) {
  auto index = std::make_unique<indexed_partners>(call, user);
  call.r = index->r_spec();
  call.s.reset();
  inputs data = read_files(call, set_form::spelled, user);
  index->note_mismatch(data.r_reading, user);
  data.summaries.push_back(index->summary());
  data.index = std::move(index);
  return data;
}

}  // namespace

bool is_saved_index(const std::string& path) {
  return extension_of(path) == ".sjx" || (path != "-" && starts_as_index(path));
}

std::function<bool(double)> progress_to(console& user) {
  if (!user.shows_progress()) return nullptr;
  return [&user](double share) {
    user.progress(share);
    return true;
  };
}

record_question question_about(const inputs& data, const command_call& call, console& user) {
  record_question asked{{data.r->sets(), data.r->keys()}, {}, !data.s, call.measure, call.idf, call.engine};
  if (data.s) asked.s = {data.s->sets(), data.s->keys()};
  asked.engine.progress = progress_to(user);
  return asked;
}

void show_what_was_read(const inputs& data, const console& user) {
  for (const std::string& summary : data.summaries)
    user.note((&summary == &data.summaries.front() ? "no pair was found. " : "") + summary);
}

inputs read_inputs(const command_call& call, console& user) {
  if (call.s && call.s_files.is_one_file() && is_saved_index(call.s->path)) return read_beside_index(call, user);
  inputs data = read_files(call, form_of_sets(call), user);
  if (call.asked != subcommand::tokenize) data.store->forget_texts();
  return data;
}

}  // namespace setjoin::command
