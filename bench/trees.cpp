// The suites that build an fvt or an lfvt over S, and probe it one set at a time.
#include <algorithm>
#include <chrono>

#include "harness.hpp"
#include "ppjoin.hpp"

namespace bench {
namespace {

using fvt = setjoin::fvt<std::uint32_t>;
using lfvt = setjoin::lfvt<std::uint32_t>;

constexpr setjoin::tree_options as_published{.threads = 1, .accelerate = false}, accelerated{.threads = 1};
constexpr std::size_t probe_count = 200;

template <class Tree>
answer probe_all(const Tree& tree, const std::vector<set_view>& probes, criterion wanted) {
  return with_policy(wanted, [&](const auto& policy) {
    answer found;
    for (std::size_t r = 0; r < probes.size(); ++r) {
      for (const setjoin::neighbor& near : tree.probe(probes[r], policy)) found.add(r, near.s);
    }
    return found;
  });
}

// The microseconds of single queries, from all over R. Each is asked once, as a service's would be.
template <class Ask>
void add_percentiles(benchmark::State& state, const workload& input, const std::string& prefix, const Ask& ask) {
  constexpr std::size_t timed_count = 1000;
  const sets sample = input.data.r.sample(timed_count);
  std::vector<double> times;
  for (const set_view set : sample.views()) {
    const auto start = std::chrono::steady_clock::now();
    benchmark::DoNotOptimize(ask(set).size());
    times.push_back(std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start).count());
  }
  if (times.empty()) return;
  std::ranges::sort(times);
  state.counters[prefix + "median_us"] = times[times.size() / 2];
  state.counters[prefix + "p99_us"] = times[times.size() * 99 / 100];
}

// A tree, some sets of R to probe it with, and the answer that they must get.
template <class Tree>
struct checked_tree {
  checked_tree(const workload& input, criterion wanted, setjoin::tree_options how)
      : tree(input.s, how),
        sample(input.data.r.sample(probe_count)),
        probes(sample.views()),
        expected(ppjoin(probes, input.s, wanted, bitmaps::on)),
        probe_seconds(best_time([&] { return probe_all(tree, probes, wanted); }, expected)) {}

  Tree tree;
  sets sample;
  std::vector<set_view> probes;
  answer expected;
  double probe_seconds;
};

template <class Tree>
void add_build(const std::string& row, const std::string& source, portion part, criterion wanted,
               setjoin::tree_options how) {
  add_row(row, [=](benchmark::State& state) {
    const workload& input = workload_of(source, part);
    const checked_tree<Tree> checked(input, wanted, how);
    state.counters["tokens"] = static_cast<double>(input.data.s.token_count());
    const auto bytes = static_cast<double>(checked.tree.size_in_bytes());
    state.counters["nodes"] = static_cast<double>(checked.tree.node_count());
    state.counters["bytes"] = bytes;
    state.counters["per_token"] = bytes / static_cast<double>(input.data.s.token_count());
    return best_time([&] { return answer{Tree(input.s, how).node_count()}; }, {checked.tree.node_count()});
  });
}

template <class Tree>
void add_probes(const std::string& source, const settings& chosen, const std::string& kind, setjoin::tree_options how) {
  for (const criterion wanted : chosen.criteria) {
    add_row(row_name("probe", source, wanted, kind), [=](benchmark::State& state) {
      const checked_tree<Tree> checked(workload_of(source), wanted, how);
      state.counters["pairs"] = static_cast<double>(checked.expected.pairs);
      with_policy(wanted, [&](const auto& policy) {
        const workload& input = workload_of(source);
        add_percentiles(state, input, "", [&](set_view set) { return checked.tree.probe(set, policy); });
        add_percentiles(state, input, "top10_", [&](set_view set) { return checked.tree.top_k(set, policy, 10); });
      });
      return checked.probe_seconds / static_cast<double>(checked.probes.size());
    });
  }
}

}  // namespace

void add_published_trees(const std::string& suite, const std::string& source, portion part, criterion wanted) {
  add_build<fvt>(suite + '/' + name_of(source) + "/fvt", source, part, wanted, as_published);
  add_build<lfvt>(suite + '/' + name_of(source) + "/lfvt", source, part, wanted, as_published);
}

void add_tree_suites(const std::string& source, const settings& chosen) {
  add_published_trees("build", source, {}, chosen.criteria.front());
  add_build<lfvt>("build/" + name_of(source) + "/accelerated", source, {}, chosen.criteria.front(), accelerated);
  add_probes<fvt>(source, chosen, "fvt", as_published);
  add_probes<lfvt>(source, chosen, "lfvt", as_published);
  add_probes<lfvt>(source, chosen, "accelerated", accelerated);
}

}  // namespace bench
