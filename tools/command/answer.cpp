#include "answer.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <new>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/questions.hpp"
#include "common/sorted_pairs.hpp"
#include "console.hpp"
#include "corpus/bounded_answer.hpp"
#include "corpus/dedupe.hpp"
#include "errors.hpp"
#include "index/indexing.hpp"
#include "inputs.hpp"
#include "output/match_table.hpp"
#include "output/output_file.hpp"
#include "output/result_columns.hpp"
#include "output/row_writer.hpp"
#include "output/score_histogram.hpp"
#include "output/stats_line.hpp"
#include "output/token_rows.hpp"

namespace setjoin::command {
namespace {

class run {
 public:
  // The output is opened first, so that a wrong path shows before the work is done.
  explicit run(const command_call& call)
      : call_(call),
        user_(call.quiet),
        output_(call.output_path, packing_named_by(call.output_path)),
        data_(read_inputs(call, user_)) {
    seconds_.reading = user_.seconds();
    if (!call.output_doubt.empty()) user_.note(call.output_doubt);
  }

  void answer() {
    user_.start_phase("joining");
    if (call_.asked == subcommand::join) join();
    if (call_.asked == subcommand::best) best();
    if (call_.asked == subcommand::groups) groups();
    if (call_.asked == subcommand::match) match_rows();

    if (call_.asked == subcommand::tokenize) tokenize();
    if (call_.count) output_.write(std::to_string(ran_.pairs) + '\n');
    output_.commit();
    user_.end_progress();
    if (call_.engine.partition == mapreduce::partition::prefix && ran_.advised != call_.engine.partition)
      user_.note("prefix is likely to be slower here than --partition balanced");
    if (ran_.pairs == 0 && !has_group_ && call_.asked != subcommand::tokenize) show_what_was_read(data_, user_);
    for (const std::string& line : summary_) print_to_console(line);
    seconds_.total = user_.seconds();
    seconds_.writing = seconds_.total - writing_start_;
    if (call_.stats) print_to_console(stats_line(ran_, seconds_));
  }

 private:
  void join() {
    if (call_.count) {
      ran_ = find_pairs(nullptr);
      start_writing();
    } else if (call_.unsorted) {
      row_writer rows = writer(pair_columns);
      ran_ = find_pairs([&](const match& pair) {
        write_pair(pair, rows);
        return true;
      });
      start_writing();
      rows.flush();
    } else {
      join_sorted();
    }
  }

  void join_sorted() try {
    sorted_pairs<scored_pair> pairs({}, data_.r->size());
    ran_ = find_pairs([&](const match& pair) {
      pairs.add({static_cast<std::uint32_t>(pair.r), static_cast<std::uint32_t>(pair.s), pair.score});
      return true;
    });
    start_writing();
    row_writer rows = writer(pair_columns);
    pairs.drain([&](std::size_t /*before*/, std::span<const scored_pair> sorted) {
      for (const scored_pair& pair : sorted) write_pair(pair, rows);
    });
    rows.flush();
  } catch (const std::bad_alloc&) {
    throw run_error(
        "out of memory: sorted output holds all pairs; use --unsorted or --count, which hold none, or a higher "
        "threshold");
  }

  void best() {
    const std::vector<match> pairs =
        data_.index ? data_.index->best(question(), call_.k, ran_) : question().best(call_.k, ran_);
    ran_.pairs = pairs.size();
    start_writing();
    if (call_.count) return;
    row_writer rows = writer(pair_columns);
    for (const match& pair : pairs) write_pair(pair, rows);
    rows.flush();
  }

  void groups() {
    const collection& records = *data_.r;
    const std::vector<std::size_t> firsts = question().groups(call_.order, ran_);
    start_writing(records.size());
    row_writer rows = writer(group_columns);
    for (std::size_t record = 0; record < records.size(); ++record) {
      write_id(records, record, rows);
      write_id(records, firsts[record], rows);
      has_group_ |= firsts[record] != record;
      end_row(record, firsts[record], rows);
    }
    rows.flush();
  }

  void match_rows() {
    std::vector<match> pairs = call_.one_to_one ? question().one_to_one(ran_) : question().best(call_.k, ran_);
    ran_.pairs = pairs.size();
    start_writing(data_.r->size());
    write_match_table(*data_.r, data_.partners(), pairs, call_.format, sink(), rows_written_);
    if (const auto columns = user_.terminal_columns(); columns && !pairs.empty()) {
      pairs.erase(std::ranges::unique(pairs, {}, &match::r).begin(), pairs.end());  // Only each row's best is shown.
      summary_ = score_histogram(*data_.r, data_.partners(), pairs, call_.scores_are_counts, *columns);
    }
  }

  void tokenize() {
    start_writing(data_.r->size());
    write_token_rows(*data_.r, *data_.store, sink(), rows_written_);
  }

  record_question question() { return question_about(data_, call_, user_); }

  mapreduce::stats find_pairs(const match_taker& take) {
    return data_.index ? mapreduce::stats{data_.index->join(question(), take), {}, 0} : question().join(take);
  }

  void start_writing() { start_writing(ran_.pairs); }

  void start_writing(std::uint64_t rows) {
    if (output_.may_reach_terminal()) user_.end_progress();
    user_.start_phase("writing");
    writing_start_ = user_.seconds();
    rows_to_write_ = rows;
  }

  byte_sink sink() {
    return [this](std::string_view bytes) {
      output_.write(bytes);
      if (rows_to_write_ > 0) user_.progress(static_cast<double>(rows_written_) / static_cast<double>(rows_to_write_));
    };
  }

  row_writer writer(std::span<const std::string_view> columns) {
    return {call_.format, columns.first(columns.size() - (call_.show ? 0 : 2)), sink()};
  }

  static void write_id(const collection& records, std::size_t record, row_writer& rows) {
    if (records.has_ids()) return rows.add_text(records.id(record));
    rows.add_number(record + 1);
  }

  static void write_id(const saved_records& records, std::size_t record, row_writer& rows) {
    if (!records.ids.empty()) return rows.add_text(records.id_or_number(record));
    rows.add_number(record + 1);
  }

  template <class Pair>
  void write_pair(const Pair& pair, row_writer& rows) {
    write_id(*data_.r, pair.r, rows);
    data_.index ? write_id(data_.index->records(), pair.s, rows) : write_id(data_.partners(), pair.s, rows);
    rows.add_score(pair.score);
    end_row(pair.r, pair.s, rows);
  }

  void end_row(std::size_t record, std::size_t partner, row_writer& rows) {
    if (call_.show) {
      rows.add_text(data_.r->text(record));
      rows.add_text(data_.index ? data_.index->records().texts[partner] : data_.partners().text(partner));
    }
    ++rows_written_;
    rows.end_row();
  }

  const command_call& call_;
  console user_;
  output_file output_;
  inputs data_;
  mapreduce::stats ran_{};
  bool has_group_ = false;  ///< Of more than one record. Equal sets are grouped without being counted as pairs.
  std::vector<std::string> summary_;  ///< Lines for the user, once the output is safe.
  run_times seconds_;
  double writing_start_ = 0;
  std::uint64_t rows_to_write_ = 0;  ///< 0 until the join is over.
  std::uint64_t rows_written_ = 0;
};

void refuse_output_among(const file_list& inputs, const std::string& option, const std::string& path) {
  const auto is_output = [&](const listed_file& input) {
    return is_same_file(input.path == "-" ? "/dev/stdin" : input.path, path == "-" ? "/dev/stdout" : path);
  };
  if (std::ranges::any_of(inputs.files, is_output)) {
    if (path == "-") throw usage_error("standard output goes into an input; send it to another file");
    throw usage_error(option + " would replace the input " + path + "; name another file");
  }
  const auto holds_output = [&](const std::string& folder) { return path != "-" && is_within(path, folder); };
  if (const auto folder = std::ranges::find_if(inputs.folders, holds_output); folder != inputs.folders.end())
    throw usage_error(option + ' ' + path + " is inside the input " + *folder + "; name a place outside it");
}

}  // namespace

void answer(const command_call& call) {
  for (const file_list* inputs : {&call.r_files, &call.s_files}) {
    if (!call.adds_to_output) refuse_output_among(*inputs, "-o", call.output_path);
    if (!call.dropped_path.empty()) refuse_output_among(*inputs, "--dropped", call.dropped_path);
  }
  if (call.asked == subcommand::index) return index_records(call);
  if (call.asked == subcommand::dedupe) return dedupe(call);
  call.memory ? answer_within_budget(call) : run(call).answer();
}

}  // namespace setjoin::command
