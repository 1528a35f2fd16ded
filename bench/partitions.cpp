// The paper's ablation of the partitioning strategies, as a simulation: the reducers run one after another on one
// thread, and a job's time is that of its slowest reducer. Nothing crosses a network.
#include <benchmark/benchmark.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <iostream>
#include <limits>
#include <optional>
#include <setjoin/mapreduce.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "collections.hpp"
#include "task.hpp"

namespace {

namespace mapreduce = setjoin::mapreduce;
using mapreduce::partition;

constexpr std::array all_partitions{partition::hash, partition::load, partition::balanced, partition::prefix};

constexpr const char* columns = R"(Rows are named simulation/COLLECTION/PARTITION/REDUCERS. The columns:
  Time            the slowest reducer's, with each reducer's best of three runs
  largest_share   the most tokens of S on one reducer
  shuffled        the bytes that a cluster would move
  imbalance       the heaviest estimated load over the mean
The rows planner/PARTITION time the planner alone, on 40,000 sizes and 1,000 reducers.
With --scaling the rows are scaling/COLLECTION/JOIN/PARTITION/REDUCERS instead, up to 4,096 reducers:
  shuffle         the bytes that a cluster would move, over those of the input at 4 a token
  work            the time of the whole job over that of a plain join
  imbalance       as above
A job that would move more than 150 million tokens is only planned, and has no `work`.

Google Benchmark's flags work too, such as --benchmark_filter=/16/.)";

template <class Run>
double seconds_of(Run run) {
  const auto start = std::chrono::steady_clock::now();
  run();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// One collection at a time, with the answer that a plain join gives. In a self-join, `r` has both sides.
struct workload {
  workload(const std::string& from, const setjoin::jaccard& policy, bool self)
      : source(from), data(bench::load(from)), r(data.r.views()), s(data.s.views()), is_self(self) {
    constexpr int runs = 5;
    if (is_self) r.insert(r.end(), s.begin(), s.end());
    for (int run = 0; run < runs; ++run) {
      expected = {};
      const auto note = [&](const setjoin::match& pair) { expected.add(pair.r, pair.s); };
      plain_seconds = std::min(plain_seconds, seconds_of([&] {
                                 is_self ? setjoin::self_join(r, policy, note, {.threads = 1})
                                         : setjoin::join(r, s, policy, note, {.threads = 1});
                               }));
    }
  }

  static const workload& of(const std::string& source, const setjoin::jaccard& policy, bool self) {
    static std::optional<workload> last;
    if (!last || last->source != source || last->is_self != self) last.emplace(source, policy, self);
    return *last;
  }

  std::string source;
  bench::collection data;
  std::vector<bench::set_view> r, s;
  bool is_self;
  bench::answer expected;
  double plain_seconds = std::numeric_limits<double>::max();
};

mapreduce::stats run_checked(const workload& input, const setjoin::jaccard& policy, const mapreduce::options& options) {
  bench::answer found;
  const auto note = [&](const setjoin::match& pair) { found.add(pair.r, pair.s); };
  mapreduce::stats ran = input.is_self ? mapreduce::self_join(input.r, policy, note, options)
                                       : mapreduce::join(input.r, input.s, policy, note, options);
  if (found != input.expected) throw std::logic_error("the job's pairs are not those of the plain join");
  return ran;
}

double imbalance(const std::vector<mapreduce::reducer>& reducers) {
  double total = 0;
  for (const mapreduce::reducer& each : reducers) total += each.estimated_load;
  const double most = std::ranges::max(reducers, {}, &mapreduce::reducer::estimated_load).estimated_load;
  return most * static_cast<double>(reducers.size()) / total;
}

void simulate(benchmark::State& state, const std::string& source, const setjoin::jaccard& policy,
              const mapreduce::options& options) {
  constexpr int runs = 3;
  const workload& input = workload::of(source, policy, false);

  mapreduce::stats job = run_checked(input, policy, options);
  for (int run = 1; run < runs; ++run) {
    const mapreduce::stats again = run_checked(input, policy, options);
    for (std::size_t i = 0; i < job.reducers.size(); ++i) {
      job.reducers[i].seconds = std::min(job.reducers[i].seconds, again.reducers[i].seconds);
    }
  }
  const auto most = [&](auto member) {
    return static_cast<double>(std::ranges::max(job.reducers, {}, member).*member);
  };
  while (state.KeepRunning()) state.SetIterationTime(most(&mapreduce::reducer::seconds));

  state.counters["largest_share"] = most(&mapreduce::reducer::s_tokens);
  state.counters["shuffled"] = static_cast<double>(job.shuffled_bytes);
  state.counters["imbalance"] = imbalance(job.reducers);
}

void add_simulations(const std::string& source, const setjoin::jaccard& policy) {
  for (const std::size_t reducers : {2U, 4U, 8U, 16U}) {
    for (const partition how : all_partitions) {
      const std::string row =
          "simulation/" + bench::name_of(source) + '/' + std::string(name(how)) + '/' + std::to_string(reducers);
      const mapreduce::options options{.threads = 1, .reducers = reducers, .partition = how};
      benchmark::RegisterBenchmark(row.c_str(), simulate, source, policy, options)
          ->UseManualTime()
          ->Iterations(1)
          ->Unit(benchmark::kMillisecond);
    }
  }
}

std::vector<mapreduce::reducer> plan_of(const workload& input, const setjoin::jaccard& policy,
                                        const mapreduce::options& options) {
  mapreduce::histogram r, s;
  for (const bench::set_view set : input.r) ++r[set.size()];
  for (const bench::set_view set : input.s) ++s[set.size()];
  return input.is_self ? mapreduce::self_plan(r, policy, options.reducers, options.partition)
                       : mapreduce::plan(r, s, policy, options.reducers, options.partition);
}

void scale(benchmark::State& state, const std::string& source, const setjoin::jaccard& policy, bool self,
           const mapreduce::options& options) {
  constexpr double most_moved = 150e6;
  constexpr double long_run_seconds = 1;
  constexpr int most_runs = 3;
  const workload& input = workload::of(source, policy, self);
  const auto tokens = static_cast<double>(input.data.r.token_count() + input.data.s.token_count());
  mapreduce::stats job;
  job.reducers = plan_of(input, policy, options);
  for (const mapreduce::reducer& each : job.reducers)
    job.shuffled_bytes += 4 * (each.r_sets + each.r_tokens + each.s_sets + each.s_tokens);
  double seconds = 0;
  if (static_cast<double>(job.shuffled_bytes) / 4 <= most_moved) {
    const auto timed_run = [&] { return seconds_of([&] { job = run_checked(input, policy, options); }); };
    seconds = timed_run();
    for (int run = 1; run < most_runs && seconds < long_run_seconds; ++run) seconds = std::min(seconds, timed_run());
    state.counters["work"] = seconds / input.plain_seconds;
  }
  while (state.KeepRunning()) state.SetIterationTime(seconds);
  state.counters["shuffle"] = static_cast<double>(job.shuffled_bytes) / 4 / tokens;
  state.counters["imbalance"] = imbalance(job.reducers);
}

void add_scaling(const std::string& source, const setjoin::jaccard& policy) {
  for (const bool self : {true, false}) {
    for (const partition how : all_partitions) {
      for (std::size_t reducers = 4; reducers <= 4096; reducers *= 4) {
        const std::string row = "scaling/" + bench::name_of(source) + (self ? "/self/" : "/r-s/") +
                                std::string(name(how)) + '/' + std::to_string(reducers);
        const mapreduce::options options{.threads = 1, .reducers = reducers, .partition = how};
        benchmark::RegisterBenchmark(row.c_str(), scale, source, policy, self, options)
            ->UseManualTime()
            ->Iterations(1)
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
}

void time_planner(benchmark::State& state, const setjoin::jaccard& policy, partition how) {
  constexpr std::size_t sizes = 40'000;
  constexpr std::size_t reducers = 1'000;
  mapreduce::histogram counts;
  for (std::size_t size = 1; size <= sizes; ++size) counts[size] = 1 + sizes / size;
  while (state.KeepRunning()) benchmark::DoNotOptimize(mapreduce::plan(counts, counts, policy, reducers, how));
}

}  // namespace

int main(int argc, char** argv) try {
  std::vector<std::string> sources;
  double threshold = 0.9;  // The paper's.
  bool scaling = false;
  CLI::App app("Simulates MapReduce jobs with each partitioning strategy. A wrong answer ends the run.");
  app.add_option("collections", sources, "As for the main benchmark. Default: the text collections");
  app.add_option("-t,--threshold", threshold, "Of Jaccard")->capture_default_str();
  app.add_flag("--scaling", scaling, "Measure shuffle and work against the number of reducers");
  app.footer(columns);
  app.allow_extras();
  CLI11_PARSE(app, argc, argv)

  const setjoin::jaccard policy{threshold};
  for (const std::string& source : sources.empty() ? bench::prepared_names() : sources)
    scaling ? add_scaling(source, policy) : add_simulations(source, policy);
  for (const partition how : {partition::load, partition::balanced}) {
    if (scaling) break;
    const std::string row = "planner/" + std::string(name(how));
    benchmark::RegisterBenchmark(row.c_str(), time_planner, policy, how)->Unit(benchmark::kMillisecond);
  }

  std::vector<std::string> extras = app.remaining();
  std::vector<char*> flags{argv[0]};
  for (std::string& flag : extras) flags.push_back(flag.data());
  int count = static_cast<int>(flags.size());
  benchmark::Initialize(&count, flags.data());
  if (benchmark::ReportUnrecognizedArguments(count, flags.data())) return 2;
  return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "setjoin_bench_partitions: " << error.what() << '\n';
  return 1;
}
