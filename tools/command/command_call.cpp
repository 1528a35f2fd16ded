// What the options' values mean.
#include <algorithm>
#include <array>
#include <stdexcept>
#include <string_view>

#include <setjoin/limits.hpp>
#include "common/match_defaults.hpp"

#include "arguments.hpp"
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
  if (given.asked == subcommand::best) call.k = whole_number("-k", given.k, 1, max_k);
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
  engine.partition = choose<mapreduce::partition>("--partition", given.partition,
                                                  {{"load", load}, {"balanced", balanced}, {"hash", hash}});
  if (given.threads) engine.threads = static_cast<unsigned>(whole_number("--threads", *given.threads, 0, max_threads));
  if (given.reducers) engine.reducers = whole_number("--reducers", *given.reducers, 1, mapreduce::max_reducers);
  return engine;
}

output_format output_format_for(const arguments& given) {
  using enum output_format;
  const std::string& path = given.output_path;
  if (path.empty()) throw usage_error("-o needs the name of a file");
  if (path.ends_with(".gz") || path.ends_with(".zst")) {
    throw usage_error(std::string("-o does not compress; leave it out, ") +
                      (given.asked == subcommand::dedupe ? "" : "give --output-format, ") +
                      "and pipe the output into gzip or zstd");
  }
  if (path.ends_with(".xlsx"))
    throw usage_error("-o does not write workbooks; name a .csv file, which spreadsheets open");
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

command_call make_call(const arguments& given) {
  command_call call;
  call.asked = given.asked;
  describe_matching(given, call);
  call.engine = engine_options(given);

  describe_inputs(given, call);

  call.quiet = given.quiet;
  if (given.asked == subcommand::index) {
    describe_index(given, call);
    return call;
  }
  call.output_path = given.output_path;
  call.format = output_format_for(given);
  call.output_doubt = doubt_of_output(given, call);
  call.count = given.count;
  call.unsorted = given.unsorted;
  call.show = given.show;
  call.stats = given.stats;
  return call;
}

}  // namespace setjoin::command
