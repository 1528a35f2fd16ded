#include <CLI/CLI.hpp>
#include <algorithm>
#include <iostream>

#include "experiments.hpp"

namespace {

constexpr const char* experiments = R"(Rows are named EXPERIMENT/COLLECTION/THRESHOLD/CONTESTANT/N. The experiments:
  trees       the nodes, bytes and build time of the FVT and the LFVT
  threshold   both trees, PPJoin with the bitmap filter and automatic, from 0.9 to 0.4
  scale       the same on N percent of the sets
  threads     both trees and automatic on N threads
  reducers    the slowest of N simulated reducers, where 1 is one machine; and the bytes shuffled
  partitions  the slowest of 16 reducers by each partition, and the largest share of the input's tokens
  memory      the peak memory of the largest of N reducers, its input included
  large       automatic on N percent of the large collection
Google Benchmark's flags work too, such as --benchmark_filter=^threshold/.)";

constexpr std::size_t quick_sets = 6000;

// Long and short sets, with wide and narrow ranges of sizes, and sets that share little.
std::vector<std::string> default_collections() {
  const std::vector<std::string> texts{"gcide-words", "gloss-3grams", "word-3grams"};
  std::vector<std::string> names;
  std::ranges::set_intersection(texts, bench::prepared_names(), std::back_inserter(names));
  if (names.empty()) names.emplace_back("zipf");
  names.emplace_back("sparse");
  return names;
}

}  // namespace

int main(int argc, char** argv) try {
  std::vector<std::string> sources;
  std::size_t sets = 30'000;
  std::string large = "paper";
  CLI::App app("Repeats the experiments of Feng et al. A run with a wrong answer gets no time.");
  app.add_option("collections", sources,
                 "Each a file of one set a line, the stem of STEM.r and STEM.s, or a name as for `tools/run bench`.\n"
                 "Default: gcide-words, gloss-3grams, word-3grams and sparse");
  const CLI::Option* given_sets =
      app.add_option("--sets", sets, "The most sets a side. The trees' time grows with its square")
          ->check(CLI::Range(std::size_t{1}, setjoin::max_sets))
          ->capture_default_str();
  const CLI::Option* given_large =
      app.add_option("--large", large, "The large collection, which is joined whole")->capture_default_str();
  bool quick = false;
  app.add_flag("--quick", quick, "As --sets " + std::to_string(quick_sets) + " --large paper-tenth");
  app.footer(experiments);
  app.allow_extras();
  CLI11_PARSE(app, argc, argv)
  if (quick && !*given_sets) sets = quick_sets;
  if (quick && !*given_large) large = "paper-tenth";

  for (const std::string& source : sources.empty() ? default_collections() : sources) {
    bench::paper::add_one_machine(source, sets);
    bench::paper::add_jobs(source, sets);
  }
  bench::paper::add_large(large);
  benchmark::AddCustomContext("measure", "jaccard");
  return bench::run_rows(argv[0], app.remaining());
} catch (const std::exception& error) {
  std::cerr << "setjoin_bench_paper: " << error.what() << '\n';
  return 1;
}
