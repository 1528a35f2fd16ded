#include "index/indexing.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "errors.hpp"
#include "index/file_lock.hpp"
#include "index/index_rule.hpp"
#include "inputs.hpp"
#include "output/file_status.hpp"
#include "output/output_file.hpp"

namespace setjoin::command {
namespace {

/// Either all records have ids, or all go by their numbers.
void check_kind_of_ids(const text_index& index, const collection& more, const command_call& call) {
  const bool has_ids = !saved_records::of(index).ids.empty();
  if (index.next_position() == 0 || more.size() == 0 || more.has_ids() == has_ids) return;
  throw usage_error(has_ids ? "the records of " + call.output_path + " have ids, and those of " + call.r.name() +
                                  " have none; name their column with --id, or give --format keyed"
                            : "the records of " + call.output_path + " are numbered, and those of " + call.r.name() +
                                  " have ids; add them without ids, or make the index again with --id");
}

void refuse_known_ids(const text_index& index, const collection& more, const command_call& call) {
  if (!more.has_ids() || more.repeats_an_id()) return;
  string_dictionary new_ids;
  for (std::size_t record = 0; record < more.size(); ++record) new_ids.intern(more.id(record));
  const auto known = saved_records::of(index);
  for (std::size_t position = 0, end = index.next_position(); position < end; ++position) {
    const std::string id = known.id_or_number(position);
    const std::uint32_t record = new_ids.find(id);
    if (record == no_id || !index.contains(position)) continue;
    throw run_error(call.r.name() + ", record " + std::to_string(record + 1) + ": the id " + in_quotes(id) + " is in " +
                    call.output_path + " already, so nothing was added; give each record an id of its own");
  }
}

void attach_records(const collection& more, std::size_t first_position, text_index& index) {
  growing_records records(saved_records::of(index));
  for (std::size_t record = 0; record < more.size(); ++record) {
    if (more.has_ids()) records.ids.put(first_position + record, more.id(record));
    records.texts.put(first_position + record, more.text(record));
  }
  records.attach_to(index);
}

class indexer {
 public:
  explicit indexer(const command_call& call) : call_(call), user_(call.quiet) {}

  void make() {
    output_file output(call_.output_path);  // First, so that a wrong path shows before the work is done.
    const inputs data = read_inputs(call_, user_);
    user_.start_phase("indexing");
    index_ = text_index(std::get<text_sets>(data.r->sets()), call_.engine.threads);
    index_rule(call_.r, data.r_reading).attach_to(index_);
    write(*data.r, 0, output);
    // Or else a run that is adding to the old index would put that back.
    std::optional<file_lock> lock;
    const std::optional<file_status> old = status_of(call_.output_path);
    if (old && S_ISREG(old->st_mode)) lock.emplace(call_.output_path).acquire(user_);
    output.commit(output_file::update::in_one_step);
  }

  /// The new records are read before the lock is taken, so that a slow pipe holds up nobody.
  void extend() {
    const std::string& path = call_.output_path;
    file_lock lock(path);
    open();
    const index_rule rule(index_);
    command_call reading = call_;
    reading.r = rule.for_additions(call_.r, path);
    const inputs data = read_inputs(reading, user_);

    rule.note_mismatch(reading.r, data.r_reading, path, user_);
    if (!lock.acquire(user_)) {
      index_ = {};  // So that two are never in memory.
      open();
      if (index_rule(index_) != rule) throw run_error(path + " was made anew with other options meanwhile; add again");
    }
    check_kind_of_ids(index_, *data.r, call_);
    refuse_known_ids(index_, *data.r, call_);
    output_file output(path);
    user_.start_phase("indexing");
    const std::size_t first_position = index_.next_position();
    for (const token_range& set : std::get<text_sets>(data.r->sets())) index_.insert(set);
    write(*data.r, first_position, output);
    output.commit(output_file::update::in_one_step);
  }

 private:
  void open() {
    type_ = saved_token_type(call_.output_path);
    index_ = type_.open(call_.output_path, call_.engine.threads);
  }

  void write(const collection& added, std::size_t first_position, output_file& output) {
    attach_records(added, first_position, index_);
    user_.end_progress();
    type_.write(index_, [&](std::string_view bytes) { output.write(bytes); });
  }

  const command_call& call_;
  console user_;
  saved_token_type type_;
  text_index index_;
};

}  // namespace

void index_records(const command_call& call) { call.adds_to_output ? indexer(call).extend() : indexer(call).make(); }

}  // namespace setjoin::command
