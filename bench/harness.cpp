#include "harness.hpp"

#include <algorithm>
#include <chrono>
#include <iostream>
#include <limits>
#include <map>
#include <sstream>
#include <stdexcept>
#include <tuple>

#include "ppjoin.hpp"
#include "row_printer.hpp"

namespace bench {
namespace {

constexpr int most_runs = 5;
constexpr double enough_seconds = 1.0;
constexpr double easy_seconds = 0.3;

bool row_failed = false;

timed_answer time_once(const std::function<answer()>& run) {
  const auto start = std::chrono::steady_clock::now();
  const answer found = run();
  return {found, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()};
}

}  // namespace

const workload& workload_of(const std::string& source, portion part) {
  static workload whole, some;
  const auto fill = [](workload& target, std::string key, collection data) {
    target = {std::move(key), std::move(data), {}, {}};
    target.r = target.data.r.views();
    target.s = target.data.s.views();
  };
  if (whole.key != source) fill(whole, source, load(source));
  const auto count_of = [&](const sets& side) {
    return std::max<std::size_t>(std::min(side.size(), part.most_sets) * part.percent / 100, 1);
  };
  const std::size_t r_count = count_of(whole.data.r), s_count = count_of(whole.data.s);
  if (r_count == whole.r.size() && s_count == whole.s.size()) return whole;
  const std::string key = source + '\n' + std::to_string(r_count) + ' ' + std::to_string(s_count);
  if (some.key != key) fill(some, key, sample(whole.data, r_count, s_count));
  return some;
}

double best_time(const std::function<answer()>& run, const answer& expected) {
  double best = std::numeric_limits<double>::infinity(), total = 0;
  for (int runs = 0; runs < most_runs && total < enough_seconds; ++runs) {
    const auto [found, seconds] = time_once(run);
    if (found != expected) {
      throw std::runtime_error("WRONG ANSWER: its " + std::to_string(found.pairs) + " pairs are not the baseline's " +
                               std::to_string(expected.pairs));
    }
    best = std::min(best, seconds);
    total += seconds;
  }
  return best;
}

timed_answer run_baseline(const workload& input, criterion wanted) {
  const auto filtered = [&] { return ppjoin(input.r, input.s, wanted, bitmaps::on); };
  const auto unfiltered = [&] { return ppjoin(input.r, input.s, wanted, bitmaps::off); };
  auto [found, seconds] = time_once(filtered);
  if (seconds < enough_seconds) seconds = std::min(seconds, best_time(filtered, found));
  if (seconds < easy_seconds) seconds = std::min(seconds, best_time(unfiltered, found));
  return {found, seconds};
}

const timed_answer& baseline(const workload& input, criterion wanted) {
  static std::map<std::tuple<std::string, measure, std::uint64_t>, timed_answer> known;
  const std::tuple key(input.key, wanted.measure, wanted.millionths);
  if (!known.contains(key)) known.emplace(key, run_baseline(input, wanted));
  return known.at(key);
}

void add_row(const std::string& name, const std::function<double(benchmark::State&)>& body) {
  const auto row = [name, body](benchmark::State& state) {
    try {
      const double seconds = body(state);
      while (state.KeepRunning()) state.SetIterationTime(seconds);
    } catch (const std::exception& error) {
      row_failed = true;
      std::cerr << name << ": " << error.what() << '\n';
      state.SkipWithError(error.what());
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), row)->UseManualTime()->Iterations(1)->Unit(benchmark::kMillisecond);
}

int run_rows(const char* program, std::vector<std::string> flags) {
  flags.insert(flags.begin(), program);
  std::vector<char*> argv(flags.size());
  std::ranges::transform(flags, argv.begin(), [](std::string& flag) { return flag.data(); });
  int argc = static_cast<int>(argv.size());
  benchmark::Initialize(&argc, argv.data());
  if (benchmark::ReportUnrecognizedArguments(argc, argv.data())) return 2;
  row_printer printer;
  const std::size_t rows = benchmark::RunSpecifiedBenchmarks(&printer);
  benchmark::Shutdown();
  return rows == 0 || row_failed ? 1 : 0;
}

std::string row_name(const std::string& suite, const std::string& source, criterion wanted, const std::string& who) {
  std::ostringstream name;
  name << suite << '/' << name_of(source) << '/' << wanted.threshold() << '/' << who;
  return name.str();
}

}  // namespace bench
