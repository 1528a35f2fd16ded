#include "inputs.hpp"

#include <utility>

#include "common/questions.hpp"
#include "errors.hpp"
#include "input/reader.hpp"
#include "input/reading_notes.hpp"

namespace setjoin::command {
namespace {

struct file_read {
  const input_spec& spec;
  std::size_t first_set;  ///< In the store.
  file_records content;
};

file_read read_file(const input_spec& spec, reading_context& context, console& user) {
  user.start_phase(spec.side == input_spec::place::s ? "reading S" : "reading R");
  return {spec, context.sets.size(),
          read_records(open_file(spec.path, [&](double share) { user.progress(share); }), spec, context)};
}

void note_empty_records(const collection& records, const input_spec& spec, const console& user) {
  if (records.size() == 0) return user.note(spec.name() + ": no records");
  std::size_t empty = 0;
  for (std::size_t record = 0; record < records.size(); ++record)
    empty += is_empty_at(records.sets(), record) ? 1U : 0U;
  if (empty == 0) return;
  user.note(spec.name() + ": " + std::to_string(empty) + " of " + counted(records.size(), "record") +
            (empty == 1 ? " is empty and matches nothing" : " are empty and match nothing"));
}

std::string summary_of(const collection& records, const input_spec& spec, const set_store& store) {
  constexpr std::size_t most_shown = 12;
  const std::string count = spec.name() + " has " + counted(records.size(), "record");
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

  // A table comes first, since a plain file beside it is read to suit.
  std::optional<file_read> s;
  if (call.s && call.s->expects_columns() && !call.r.expects_columns()) s.emplace(read_file(*call.s, context, user));
  file_read r = read_file(call.r, context, user);
  if (call.s && !s) s.emplace(read_file(*call.s, context, user));
  if (s) note_mismatch(r.content, r.spec, s->content, s->spec, context.note);

  user.start_phase("numbering tokens");
  data.store->finish();
  auto keys = context.same.keys();
  for (const std::string& doubt : context.same.doubts("--same ", call.r.same_columns)) user.note(doubt);
  const auto with_sets = [&](file_read& file) {
    collection& records = file.content.records;
    try {
      records.take_keys(std::move(keys[file.spec.side == input_spec::place::s ? 1 : 0]));
    } catch (const content_error& error) {
      throw in_file(file.spec, error);
    }
    records.take_sets(*data.store, file.first_set);
    note_empty_records(records, file.spec, user);
    data.summaries.push_back(summary_of(records, file.spec, *data.store));
    return std::move(records);
  };
  data.r.emplace(with_sets(r));
  data.r_reading = r.content.reading();
  if (r.content.original) data.original.emplace(std::move(*r.content.original));
  if (s) data.s.emplace(with_sets(*s));
  return data;
}

set_form form_of_sets(const command_call& call) {
  if (call.asked == subcommand::index) return set_form::spelled;
  if (call.asked == subcommand::tokenize || call.engine.reducers > 0) return set_form::numbered;
  const auto has_bits = [](const input_spec& spec) { return spec.format == input_format::fps; };
  if (has_bits(call.r) && (!call.s || has_bits(*call.s))) return set_form::packed;
  return form_for(call.measure, call.idf, call.engine.method);
}

/// Whether the file's name or its first bytes say so.
bool is_saved_index(const std::string& path) {
  return extension_of(path) == ".sjx" || (path != "-" && starts_as_index(path));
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

inputs read_inputs(const command_call& call, console& user) {
  if (call.s && is_saved_index(call.s->path)) return read_beside_index(call, user);
  inputs data = read_files(call, form_of_sets(call), user);
  if (call.asked != subcommand::tokenize) data.store->forget_texts();
  return data;
}

}  // namespace setjoin::command
