#include "corpus/bounded_answer.hpp"

#include <cstdint>
#include <optional>
#include <setjoin/external.hpp>
#include <span>
#include <vector>

#include "corpus/spilled_pairs.hpp"
#include "corpus/streamed_side.hpp"
#include "errors.hpp"
#include "input/reading_notes.hpp"
#include "inputs.hpp"
#include "output/output_file.hpp"
#include "output/stats_line.hpp"

namespace setjoin::command {
namespace {

class bounded_run {
 public:
  bounded_run(const command_call& call, const budget& memory, console& user, output_file& output)
      : call_(call), memory_(memory), user_(user), output_(output), r_(call.r, call.r_files, memory, user) {
    if (call.s) s_.emplace(*call.s, call.s_files, memory, user);
    r_.is_beside_folded_text = call.s && call.s->expects_columns();
    (s_ ? *s_ : r_).after_range = [this] { start_joining(); };
  }

  void answer() {
    user_.count_passes(call_.s ? 4 : 3);
    call_.asked == subcommand::groups ? groups() : join();
    if (call_.count) output_.write(std::to_string(ran_.pairs) + '\n');
    output_.commit();
    user_.end_progress();
    seconds_.total = user_.seconds();
    seconds_.writing = seconds_.total - writing_start_;
    ran_.prepare_seconds = 0;  // The library's is that of the reading.
    if (call_.stats) print_to_console(stats_line({ran_, {}, 0}, seconds_));
  }

 private:
  void start_joining() {
    const auto note = [&](const std::string& remark) { user_.note(remark); };
    if (s_) note_mismatch(*r_.read_so_far.last, call_.r, *s_->read_so_far.last, *call_.s, note);
    seconds_.reading = user_.seconds();
    user_.start_phase("joining");
  }

  void groups() {
    const external::options how = memory_.for_library(user_);
    const std::vector<std::size_t> firsts =
        call_.order ? external::representatives(r_.as_range(), call_.measure, *call_.order, how, &ran_)
                    : external::groups(r_.as_range(), call_.measure, how, &ran_);
    start_writing(firsts.size());
    row_writer rows = writer(group_columns);
    for (std::size_t record = 0; record < firsts.size(); ++record, ++rows_written_) {
      r_.write_id(record, rows);
      r_.write_id(firsts[record], rows);
      rows.end_row();
    }
    rows.flush();
  }

  void join() {
    if (call_.count) {
      find_pairs(discard);
      return start_writing(0);
    }
    row_writer rows = writer(pair_columns);
    const auto write = [&](const scored_pair& pair) {
      r_.write_id(pair.r, rows);
      (s_ ? *s_ : r_).write_id(pair.s, rows);
      rows.add_score(pair.score);
      rows.end_row();
      ++rows_written_;
    };
    spilled_pairs sorted(memory_.for_pairs());
    find_pairs([&](const match& found) {
      const scored_pair pair{static_cast<std::uint32_t>(found.r), static_cast<std::uint32_t>(found.s), found.score};
      call_.unsorted ? write(pair) : sorted.add(pair);
    });
    start_writing(ran_.pairs);
    sorted.drain(memory_.for_library(user_).memory, write);
    rows.flush();
  }

  template <class Sink>
  void find_pairs(const Sink& sink) {
    const external::options how = memory_.for_library(user_);
    ran_ = s_ ? external::join(r_.as_range(), s_->as_range(&r_), call_.measure, sink, how)
              : external::self_join(r_.as_range(), call_.measure, sink, how);
  }

  void start_writing(std::uint64_t rows) {
    if (output_.may_reach_terminal()) user_.end_progress();
    user_.start_phase("writing");
    writing_start_ = user_.seconds();
    rows_to_write_ = rows;
  }

  row_writer writer(std::span<const std::string_view> columns) {
    return {call_.format, columns.first(columns.size() - 2), [this](std::string_view bytes) {
              output_.write(bytes);
              if (rows_to_write_ > 0)
                user_.progress(static_cast<double>(rows_written_) / static_cast<double>(rows_to_write_));
            }};
  }

  const command_call& call_;
  const budget& memory_;
  console& user_;
  output_file& output_;
  streamed_side r_;
  std::optional<streamed_side> s_;
  stats ran_;
  run_times seconds_;
  double writing_start_ = 0;
  std::uint64_t rows_to_write_ = 0;  ///< 0 until the join is over.
  std::uint64_t rows_written_ = 0;
};

}  // namespace

void answer_within_budget(const command_call& call) {
  if (call.s && is_saved_index(call.s->path)) {
    throw usage_error(
        call.s->path +
        " is a saved index, which must be in memory; leave --memory out, or give the file that it was made from");
  }
  console user(call.quiet);
  output_file output(call.output_path, packing_named_by(call.output_path));
  if (!call.output_doubt.empty()) user.note(call.output_doubt);
  budget memory(call);
  memory.guard(user, [&] { bounded_run(call, memory, user, output).answer(); });
}

}  // namespace setjoin::command
