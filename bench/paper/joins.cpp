// The experiments on one machine.
#include <algorithm>
#include <array>
#include <thread>

#include "../ppjoin.hpp"
#include "experiments.hpp"

namespace bench::paper {
namespace {

using setjoin::method;

constexpr std::array<std::size_t, 5> percents{10, 25, 50, 75, 100};

void add_threads(const std::string& source, std::size_t sets) {
  const unsigned cores = std::max(std::thread::hardware_concurrency(), 1U);
  for (const method way : {method::fvt, method::lfvt, method::automatic}) {
    for (unsigned doubled = 1; doubled < 2 * cores; doubled *= 2) {
      const unsigned threads = std::min(doubled, cores);
      add_row(row_name("threads", source, low, with_number(name(way), threads)), [=](benchmark::State& state) {
        return time_join(state, workload_of(source, {sets}), low, {.threads = threads, .method = way});
      });
    }
  }
}

// The baseline is too slow for a whole large join, so it checks the pairs of every so many sets of R.
double time_large(benchmark::State& state, const workload& input, criterion wanted) {
  constexpr std::size_t checked_sets = 2000;
  const std::size_t step = std::max<std::size_t>(input.r.size() / checked_sets, 1);
  std::vector<set_view> checked;
  for (std::size_t r = 0; r < input.r.size(); r += step) checked.push_back(input.r[r]);

  setjoin::stats ran;
  const auto join = [&] {
    answer found;
    const auto sink = [&](const setjoin::match& m) {
      if (m.r % step == 0) found.add(m.r / step, m.s);
    };
    ran = setjoin::join(input.r, input.s, setjoin::jaccard{wanted.threshold()}, sink, {.threads = 1});
    return found;
  };
  const double seconds = best_time(join, ppjoin(checked, input.s, wanted, bitmaps::on));
  state.counters["sets"] = static_cast<double>(input.s.size());
  state.counters["pairs"] = static_cast<double>(ran.pairs);
  state.SetLabel(std::string(name(ran.method)));
  return seconds;
}

}  // namespace

void add_one_machine(const std::string& source, std::size_t sets) {
  const std::initializer_list<method> methods{method::fvt, method::lfvt, method::automatic};
  add_published_trees("trees", source, {sets}, low);
  for (std::uint64_t tenths = 9; tenths >= 4; --tenths) {
    add_race("threshold", source, {sets}, {{jaccard_in_tenths(tenths)}}, methods);
  }
  for (const std::size_t percent : percents) {
    add_race("scale", source, {sets, percent}, {{low}}, methods, with_number("", percent));
  }
  add_threads(source, sets);
}

void add_large(const std::string& source) {
  for (const std::size_t percent : {10U, 30U, 100U}) {
    for (const criterion wanted : {high, low}) {
      add_row(row_name("large", source, wanted, with_number("automatic", percent)), [=](benchmark::State& state) {
        return time_large(state, workload_of(source, {.percent = percent}), wanted);
      });
    }
  }
}

}  // namespace bench::paper
