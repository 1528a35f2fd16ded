// setjoin_bench_cost_samples COLLECTION...: the measurements that fit_costs.py fits the estimates of `automatic` to.
//
// It prints a line of JSON for each timed run: the question, the method, its nanoseconds, and how often the method's
// estimate counts each member of `fitted_costs`.
#include <array>
#include <bit>
#include <chrono>
#include <exception>
#include <iostream>
#include <optional>
#include <setjoin/detail/join/find_best.hpp>
#include <setjoin/detail/join/run_join.hpp>
#include <setjoin/setjoin.hpp>
#include <string>
#include <vector>

#include "collections.hpp"

namespace {

namespace engine = setjoin::detail;
using setjoin::method;
using cost_list = std::array<double, sizeof(engine::fitted_costs) / sizeof(double)>;

constexpr double longest_seconds = 0.3;  // A slower run says little about the choice, and is left out.
constexpr std::size_t best_k = 10;

struct question {
  std::string name;
  std::vector<bench::set_view> r, s;
  setjoin::any_policy policy;
  bool is_ranked;
};

/// The time after the preparation, which is the same for all methods.
std::optional<double> nanoseconds_of(const question& asked, method way) try {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(longest_seconds);
  const setjoin::options how{
      .threads = 1, .method = way, .progress = [&](double) { return std::chrono::steady_clock::now() < deadline; }};
  setjoin::stats ran;
  if (asked.is_ranked) {
    static_cast<void>(setjoin::best_matches(asked.r, asked.s, asked.policy, best_k, how, &ran));
  } else {
    ran = setjoin::join(asked.r, asked.s, asked.policy, [](const setjoin::match&) {}, how);
  }
  return 1e9 * (ran.build_seconds + ran.probe_seconds);
} catch (const setjoin::cancelled&) {
  return std::nullopt;
}

/// An estimate is linear in the costs, as long as they change too little to change its settings.
void print_counts(engine::function_ref<double(const engine::fitted_costs&)> estimate) {
  constexpr double nudge = 1e-4;
  const double shipped = estimate(engine::shipped_costs);
  for (std::size_t at = 0; at < cost_list().size(); ++at) {
    auto costs = std::bit_cast<cost_list>(engine::shipped_costs);
    const double step = nudge * costs.at(at);
    costs.at(at) += step;
    std::cout << (at == 0 ? "[" : ",") << (estimate(std::bit_cast<engine::fitted_costs>(costs)) - shipped) / step;
  }
  std::cout << ']';
}

void sample(const question& asked) {
  const setjoin::options how{.threads = 1};
  engine::join_request call({}, how, asked.r, &asked.s, asked.policy);
  const engine::prepared_join work(call);
  const engine::policy_ref policy(asked.policy);
  engine::join_passes passes(2);
  plan_passes(work.runner, work.input, policy, passes);
  const auto sides = prefixes_of(work.input, passes);
  const auto counts = engine::precandidate_sample(work.kernels, work.input, passes, sides).count(1e9 * longest_seconds);
  const auto width = static_cast<std::size_t>(
      std::countr_zero(choose_method(work.kernels, work.input, passes, method::pruned).pruned.words));

  for (const method way : {method::sliced, method::counted, method::pruned}) {
    const std::optional<double> time =
        asked.is_ranked && way == method::pruned ? std::nullopt : nanoseconds_of(asked, way);
    if (!time) continue;
    std::cout << R"({"question":")" << asked.name << R"(","method":")" << name(way) << R"(","time":)" << *time
              << R"(,"counts":)";
    print_counts([&](const engine::fitted_costs& costs) {
      if (asked.is_ranked)
        return engine::best_estimate(work.kernels, work.input, policy, best_k, costs).choose(way).time;
      if (way == method::pruned)
        return engine::pruned_estimate(work.kernels, work.input, sides, costs).time(width, counts);
      return way == method::sliced
                 ? engine::sliced_estimate(work.kernels, work.input, passes, costs).time(counts.matches)
                 : engine::counted_estimate(work.kernels, work.input, policy, false, costs).time(counts.matches);
    });
    std::cout << "}\n";
  }
}

}  // namespace

int main(int argc, char** argv) try {
  std::vector<std::string> sources(argv + 1, argv + argc);
  if (sources.empty()) sources = bench::prepared_names();
  for (std::size_t source = 0; source < sources.size(); ++source) {
    const bench::collection all = bench::load(sources[source]);
    for (const std::size_t sets : {4000U, 16'000U, 64'000U}) {
      const bench::sets r = all.r.sample(sets);
      const bench::sets s = all.s.sample(sets);
      const std::string name = std::to_string(source) + '/' + std::to_string(sets) + '/';
      sample({name + "best", r.views(), s.views(), setjoin::jaccard{}, true});
      for (const double threshold : {0.1, 0.3, 0.5, 0.7, 0.9}) {
        sample(
            {name + "jaccard/" + std::to_string(threshold), r.views(), s.views(), setjoin::jaccard{threshold}, false});
        sample({name + "containment/" + std::to_string(threshold), r.views(), s.views(),
                setjoin::containment{threshold}, false});
      }
    }
  }
} catch (const std::exception& error) {
  std::cerr << "setjoin_bench_cost_samples: " << error.what() << '\n';
  return 1;
}
