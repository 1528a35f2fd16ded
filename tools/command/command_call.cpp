// What the options' values mean.
#include <algorithm>
#include <array>
#include <stdexcept>
#include <string_view>

#include <setjoin/limits.hpp>
#include "common/match_defaults.hpp"

#include "arguments.hpp"
#include "common/memory_size.hpp"
#include "common/questions.hpp"
#include "input_options.hpp"
#include "limits.hpp"
#include "option_values.hpp"

namespace setjoin::command {
namespace {

void describe_matching(const arguments& given, command_call& call) {
  const bool is_match = given.asked == subcommand::match;
  const std::string measure = given.measure.value_or(std::string(is_match ? match_defaults::measure : "jaccard"));
  const std::string weights = given.weights.value_or(std::string(is_match ? match_defaults::weights : "none"));
  try {
    call.measure = parse_measure(measure, given.threshold);
  } catch (const std::invalid_argument& error) {
    throw usage_error(error.what());
  }
  call.scores_are_counts = measure == "overlap";
  call.idf = choose<bool>("--weights", weights, {{"idf", true}, {"none", false}});
  call.one_to_one = given.one_to_one;
  if (given.asked == subcommand::best || is_match)
    call.k = is_match && given.k.empty() ? 1 : whole_number("-k", given.k, 1, max_k);
  if (call.one_to_one && call.k > 1) throw usage_error("--one-to-one gives each row one match; leave it or -k out");
  if (given.keep) call.order = choose<keep>("--keep", *given.keep, keep_names);
  if (given.keep && given.against) {
    throw usage_error(
        "--against drops only what S matches, so --keep has nothing to choose; run dedupe once with each");
  }
}

/// Refuses what needs all records in memory.
void describe_streaming(const arguments& given, command_call& call) {
  if (given.memory) call.memory = parse_memory_size(*given.memory);
  if (given.memory && !call.memory) {
    throw usage_error("--memory must be a size such as 512M or 8G, not " + in_quotes(*given.memory));
  }
  if (!given.memory && !given.against) return;
  const bool has_pairs =
      call.r.format == input_format::pairs || (call.s && !given.against && call.s->format == input_format::pairs);
  for (const auto& [is_given, option] : {std::pair{call.idf, "--weights idf"},
                                         {!given.same.empty(), "--same"},
                                         {given.merge_rows, "--merge-rows"},
                                         {has_pairs, "the format pairs"},
                                         {given.show, "--show"},
                                         {given.reducers.has_value(), "--reducers"},
                                         {call.engine.method != method::automatic, "--method"}}) {
    if (!is_given) continue;
    throw usage_error(std::string(option) + " needs all records in memory, so it does not work with " +
                      (given.against ? "--against" : "--memory") + "; leave one of them out");
  }
}

mapreduce::options engine_options(const arguments& given) {
  mapreduce::options engine;
  engine.method = choose<method>("--method", given.method,
                                 {{"auto", method::automatic},
                                  {"fvt", method::fvt},
                                  {"lfvt", method::lfvt},
                                  {"sliced", method::sliced},
                                  {"pruned", method::pruned},
                                  {"counted", method::counted}});
  engine.isa = choose<isa>(
      "--isa", given.isa,
      {{"auto", isa::automatic}, {"portable", isa::portable}, {"avx2", isa::avx2}, {"avx512", isa::avx512}});
  if (!supported(engine.isa)) throw usage_error("this CPU lacks " + given.isa + "; leave --isa out");
  using enum mapreduce::partition;
  engine.partition = choose<mapreduce::partition>(
      "--partition", given.partition, {{"load", load}, {"balanced", balanced}, {"hash", hash}, {"prefix", prefix}});
  if (given.threads) engine.threads = static_cast<unsigned>(whole_number("--threads", *given.threads, 0, max_threads));
  if (given.reducers) engine.reducers = whole_number("--reducers", *given.reducers, 1, mapreduce::max_reducers);
  return engine;
}

void check_output_name(const std::string& option, const std::string& path) {
  if (path.empty()) throw usage_error(option + " needs the name of a file");
  if (path.ends_with(".xlsx"))
    throw usage_error(option + " does not write workbooks; name a .csv file, which spreadsheets open");
}

output_format dropped_format_for(const std::string& path) {
  check_output_name("--dropped", path);
  if (extension_of(path) == ".parquet") throw usage_error("--dropped writes tsv, csv or jsonl; name the file so");
  const std::optional<input_format> named = format_of(path);
  return named == input_format::jsonl ? output_format::jsonl
         : named == input_format::csv ? output_format::csv
                                      : output_format::tsv;
}

output_format output_format_for(const arguments& given) {
  using enum output_format;
  const std::string& path = given.output_path;
  check_output_name("-o", path);
  const bool is_match = given.asked == subcommand::match;
  const output_format with_tabs = is_match ? tsv_sheet : tsv;
  if (given.output_format) {
    return choose<output_format>("--output-format", *given.output_format,
                                 {{"tsv", with_tabs}, {"csv", csv}, {"jsonl", jsonl}});
  }
  const std::optional<input_format> named = format_of(path);
  if (named == input_format::jsonl) return jsonl;
  return named == input_format::csv || (is_match && named != input_format::tsv) ? csv : with_tabs;
}

/// Empty unless the name of -o promises a format that it will not have.
std::string doubt_of_output(const arguments& given, const command_call& call) {
  constexpr auto others = std::to_array<std::string_view>(
      {".7z",  ".arrow",  ".avro", ".bz2",  ".db",  ".duckdb",  ".feather", ".h5",     ".html", ".lz4",
       ".mtx", ".npy",    ".npz",  ".ods",  ".orc", ".parquet", ".pdf",     ".pickle", ".pkl",  ".pq",
       ".rds", ".sqlite", ".xls",  ".xlsx", ".xml", ".xz",      ".yaml",    ".zip"});
  const bool is_other = std::ranges::find(others, extension_of(given.output_path)) != others.end();
  if (given.asked == subcommand::dedupe) {
    const std::optional<input_format> named = format_of(given.output_path);
    const std::optional<input_format> own = format_of(call.r.path);
    const bool differs = is_other || (named && own && named != own);
    return differs ? given.output_path + " will be in the format of " + call.r.name() + ", whatever its name" : "";
  }
  if (given.output_format || !is_other) return "";
  return given.output_path + (call.format == output_format::csv ? " will be CSV" : " will be text with tabs") +
         ", whatever its name: -o writes tsv, csv or jsonl; choose with --output-format";
}

void describe_index(const arguments& given, command_call& call) {
  if (call.idf) throw usage_error("an index does not support weights; leave --weights out");
  call.output_path = given.add_to.value_or(given.output_path);
  call.adds_to_output = given.add_to.has_value();
  if (call.output_path.empty() || call.output_path == "-") {
    throw usage_error("name the index's file: a new one with -o FILE.sjx, or one to add to with --add-to FILE.sjx");
  }
  if (!call.adds_to_output && (call.output_path.ends_with(".gz") || call.output_path.ends_with(".zst"))) {
    throw usage_error("an index is not compressed; name it as FILE.sjx");
  }
}

}  // namespace

void list_inputs(arguments& given) {
  if (given.against) given.paths.push_back(*given.against);
  for (std::size_t side = 0; side < given.paths.size(); ++side) {
    std::vector<std::string> paths{given.paths[side]};
    if (side == 0) paths.insert(paths.end(), given.more_paths.begin(), given.more_paths.end());
    given.files[side] = list_files(paths);
    given.paths[side] = given.files[side].files.front().path;
  }
}

command_call make_call(const arguments& given) {
  command_call call;
  call.asked = given.asked;
  describe_matching(given, call);
  call.engine = engine_options(given);

  describe_inputs(given, call);
  call.r_files = given.files[0];
  call.s_files = given.files[1];
  describe_streaming(given, call);

  call.quiet = given.quiet;
  if (given.asked == subcommand::index) {
    describe_index(given, call);
    return call;
  }
  call.output_path = given.output_path;
  call.format = output_format_for(given);
  call.output_doubt = doubt_of_output(given, call);
  call.dropped_path = given.dropped.value_or("");
  if (given.dropped) call.dropped_format = dropped_format_for(*given.dropped);
  call.count = given.count;
  call.unsorted = given.unsorted;
  call.show = given.show;
  call.stats = given.stats;
  return call;
}

}  // namespace setjoin::command
