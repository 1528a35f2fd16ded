#include "corpus/dedupe.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <setjoin/external.hpp>
#include <span>
#include <string>
#include <vector>

#include "common/contamination.hpp"
#include "common/quoting.hpp"
#include "corpus/kept_output.hpp"
#include "corpus/streamed_side.hpp"
#include "errors.hpp"
#include "input/reading_notes.hpp"
#include "inputs.hpp"
#include "output/group_summary.hpp"
#include "output/stats_line.hpp"

namespace setjoin::command {
namespace {

record_names names_of(const collection& records, const file_list& files, const file_ends& ends) {
  return {&files, &ends, [&records](std::size_t record, row_writer& rows) {
            records.has_ids() ? rows.add_text(records.id(record)) : rows.add_number(record + 1);
          }};
}

record_names names_of(const streamed_side& side, const file_list& files) {
  return {&files, &side.read_so_far.files,
          [&side](std::size_t record, row_writer& rows) { side.write_id(record, rows); }};
}

/// The records of --against, in memory.
struct held_questions {
  set_store store;
  side_records side;

  held_questions(const input_spec& spec, const command_call& call, const task_runner& runner, console& user)
      : store(runner, set_form::spelled, 0) {
    reading_context context{runner, store, [&](const std::string& remark) { user.note(remark); },
                            call.r.expects_columns()};
    read_side(spec, call.s_files, context, user, side);
    store.finish();
    side.last->records.take_sets(store, 0);
    const auto empty = static_cast<std::size_t>(std::ranges::count_if(sets(), &token_range::empty));
    note_empty_records(empty, sets().size(), call.s_files, user);
    if (const std::string doubt = doubt_of_short_questions(sets()); !doubt.empty())
      user.note(call.s_files.name + ": " + doubt);
  }

  text_sets sets() const { return std::get<text_sets>(side.last->records.sets()); }
};

class deduper {
 public:
  explicit deduper(const command_call& call) : call_(call), user_(call.quiet), output_(call) {
    if (!call.output_doubt.empty()) user_.note(call.output_doubt);
  }

  void run() {
    if (call_.memory || call_.s) {
      budget memory(call_);
      user_.count_passes(3);
      memory.guard(user_, [&] { call_.s ? against_s(memory) : within(memory); });
    } else {
      in_memory();
    }
    if (!call_.quiet) print_to_console("setjoin: " + summary_);
    if (call_.stats) print_to_console(stats_line({ran_, {}, 0}, seconds_));
  }

 private:
  void in_memory() {
    const inputs data = read_inputs(call_, user_);
    start_joining();
    const record_names names = names_of(*data.r, call_.r_files, data.files[0]);
    output_.name_records(names, names);
    const record_question asked = question_about(data, call_, user_);
    if (call_.order) {
      ran_ = asked.dropped(*call_.order, dropper());
    } else {
      drop_chains(asked.groups(std::nullopt, ran_));
    }
    write(
        data.originals, [&](std::size_t row) { return data.r->record_of(row); }, data.r->size(), call_.engine.threads);
    if (output_.dropped_count() == 0) show_what_was_read(data, user_);
  }

  void within(const budget& memory) {
    streamed_side r(call_.r, call_.r_files, memory, user_);
    r.after_range = [this] { start_joining(); };
    output_.name_records(names_of(r, call_.r_files), names_of(r, call_.r_files));
    if (call_.order) {
      ran_ = external::representatives(r.as_range(), call_.measure, *call_.order, dropper(), memory.for_library(user_));
    } else {
      drop_chains(external::groups(r.as_range(), call_.measure, memory.for_library(user_), &ran_));
    }
    ran_.prepare_seconds = 0;  // The library's is that of the reading.
    write(r, memory);
  }

  void against_s(budget& memory) {
    const team runner(memory.threads());
    std::optional<held_questions> s;
    read_questions(s, runner);
    const contamination_finder finder(s->sets(), call_.measure, runner.size());
    memory.settle();
    streamed_side r(call_.r, call_.r_files, memory, user_);
    r.is_beside_folded_text = s->side.last->seen.has_folded_text;
    output_.name_records(names_of(r, call_.r_files), names_of(s->side.last->records, call_.s_files, s->side.files));
    r.read([&](row_batch& rows) { rows.matches = finder.find(rows.sets.spelled); },
           [&](const row_batch& rows, std::size_t first) {
             for (const match& pair : rows.matches) output_.drop(first + pair.r, pair.s, pair.score);
           });
    note_mismatch(*r.read_so_far.last, call_.r, *s->side.last, *call_.s,
                  [&](const std::string& remark) { user_.note(remark); });
    seconds_.reading = user_.seconds();
    const isa kernels = supported(isa::avx512) ? isa::avx512 : supported(isa::avx2) ? isa::avx2 : isa::portable;
    ran_ = {method::lfvt, kernels, runner.size(), output_.dropped_count()};  // Those of an index.
    write(r, memory);
  }

  /// A file of questions need not have the column that --id names for R.
  void read_questions(std::optional<held_questions>& s, const task_runner& runner) {
    try {
      s.emplace(*call_.s, call_, runner, user_);
    } catch (const usage_error&) {
      if (!call_.s->id_column || call_.s->id_column != call_.r.id_column || call_.s->path == "-") throw;
      input_spec numbered = *call_.s;
      numbered.id_column.reset();
      user_.count_passes(3);
      s.emplace(numbered, call_, runner, user_);
    }
  }

  void start_joining() {
    seconds_.reading = user_.seconds();
    user_.start_phase("joining");
  }

  match_taker dropper() {
    return [this](const match& pair) {
      output_.drop(pair.r, pair.s, pair.score);
      return true;
    };
  }

  void drop_chains(const std::vector<std::size_t>& firsts) {
    for (std::size_t record = 0; record < firsts.size(); ++record) {
      if (firsts[record] != record) output_.drop(record, firsts[record], std::nullopt);
    }
    summary_ = group_summary(firsts);
  }

  void write(const streamed_side& r, const budget& memory) {
    write(r.read_so_far.originals, std::identity(), r.size(), memory.writers(r.read_so_far.longest_chunk, r.size()));
  }

  void write(std::span<const original_text> originals, const std::function<std::size_t(std::size_t)>& record_of,
             std::size_t records, unsigned threads) {
    const double start = user_.seconds();
    output_.commit(originals, record_of, threads, user_);
    user_.end_progress();
    if (summary_.empty())
      summary_ = "dropped " + std::to_string(output_.dropped_count()) + " of " + counted(records, "record");
    seconds_.total = user_.seconds();
    seconds_.writing = seconds_.total - start;
  }

  const command_call& call_;
  console user_;
  kept_output output_;
  stats ran_;
  run_times seconds_;
  std::string summary_;
};

}  // namespace

void dedupe(const command_call& call) { deduper(call).run(); }

}  // namespace setjoin::command
