#include <CLI/CLI.hpp>
#include <cmath>
#include <iostream>
#include <map>
#include <stdexcept>

#include "generator.hpp"
#include "harness.hpp"

namespace {

constexpr const char* suites = R"(Rows are named SUITE/COLLECTION/THRESHOLD/CONTESTANT. The suites:
  join      ppjoin (the baseline), automatic, sliced and pruned, on one thread
  threads   automatic on 2, 4, ... threads, against itself on one
  memory    the peak memory of a streaming join, beyond its input
  build     building an fvt and an lfvt over S as published, and an lfvt with its accelerators; and their sizes
  probe     one probe of each
  choice    automatic against the best forced method, on samples, with every measure from 0.05 to 0.95
  shapes    automatic against the best of sliced, pruned and counted on odd inputs (only when no collection is named)
Google Benchmark's flags work too: --benchmark_filter=^join/, --benchmark_out=FILE.json, --benchmark_list_tests.)";

struct arguments {
  std::vector<std::string> sources;
  std::vector<double> thresholds{0.9, 0.7, 0.5};
  std::string measure = "jaccard", isa = "auto", write_to;
};

const std::map<std::string, bench::measure> measures{{"jaccard", bench::measure::jaccard},
                                                     {"cosine", bench::measure::cosine},
                                                     {"dice", bench::measure::dice},
                                                     {"overlap", bench::measure::overlap}};
const std::map<std::string, setjoin::isa> isas{{"auto", setjoin::isa::automatic},
                                               {"portable", setjoin::isa::portable},
                                               {"avx2", setjoin::isa::avx2},
                                               {"avx512", setjoin::isa::avx512}};

void describe(CLI::App& app, arguments& given) {
  app.add_option("collections", given.sources,
                 "Each a file of one set a line, the stem of STEM.r and STEM.s, a text collection, or one of:\n" +
                     CLI::detail::join(bench::generated_names(), " ") + "\nDefault: the text collections and zipf");
  app.add_option("-t,--thresholds", given.thresholds, "With commas between them")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->capture_default_str();
  app.add_option("-m,--measure", given.measure)->check(CLI::IsMember(measures))->capture_default_str();
  app.add_option("--isa", given.isa, "The library's instruction set")->check(CLI::IsMember(isas));
  app.add_option("--write", given.write_to, "Time nothing: write the collections to this folder as NAME.r and NAME.s");
  app.footer(suites);
  app.allow_extras();
}

bench::criterion criterion_for(bench::measure measure, double threshold) {
  constexpr auto denominator = bench::criterion::denominator;
  const bool counts = measure == bench::measure::overlap;
  const double millionths = std::round(threshold * denominator);
  const bool valid = counts ? threshold <= setjoin::max_set_size && threshold == std::round(threshold) : threshold <= 1;
  if (!(millionths >= 1 && valid)) {
    throw std::invalid_argument(counts ? "overlap needs --thresholds that are whole numbers from 1"
                                       : "--thresholds must lie in (0, 1], as in 0.9,0.5");
  }
  return {measure, static_cast<std::uint64_t>(millionths)};
}

void add_rows(const arguments& given, bool with_shapes) {
  bench::settings chosen{{}, isas.at(given.isa)};
  for (const double threshold : given.thresholds) {
    chosen.criteria.push_back(criterion_for(measures.at(given.measure), threshold));
  }
  for (const auto& source : given.sources) {
    bench::add_join_suites(source, chosen);
    bench::add_tree_suites(source, chosen);
    bench::add_choice_suite(source, chosen);
  }
  if (with_shapes) bench::add_shape_suite(chosen);
}

}  // namespace

int main(int argc, char** argv) try {
  CLI::App app("Times setjoin against PPJoin with the bitmap filter. A run with a wrong answer gets no time.");
  arguments given;
  describe(app, given);
  CLI11_PARSE(app, argc, argv)

  const bool by_default = given.sources.empty();
  if (by_default) {
    given.sources = bench::prepared_names();
    given.sources.emplace_back("zipf");
  }
  if (!given.write_to.empty()) {
    for (const auto& source : given.sources) bench::write(bench::load(source), given.write_to);
    return 0;
  }
  add_rows(given, by_default);
  benchmark::AddCustomContext("measure", given.measure);
  return bench::run_rows(argv[0], app.remaining());
} catch (const std::exception& error) {
  std::cerr << "setjoin_bench: " << error.what() << '\n';
  return 1;
}
