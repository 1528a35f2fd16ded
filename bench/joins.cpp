// The suites that run whole joins.
#include <algorithm>
#include <memory>
#include <thread>

#include "harness.hpp"
#include "peak_memory.hpp"

namespace bench {
namespace {

using setjoin::method;

// What a streaming join may need beyond its input, apart from a fixed buffer for each thread.
constexpr double allowed_per_token = 24, allowed_per_set = 96;

template <class Sets>
answer join(const Sets& r, const Sets& s, criterion wanted, const setjoin::options& options, setjoin::stats& ran) {
  answer found;
  const auto sink = [&](const setjoin::match& m) { found.add(m.r, m.s); };
  ran = with_policy(wanted, [&](const auto& policy) { return setjoin::join(r, s, policy, sink, options); });
  return found;
}

template <class Sets>
double time_join(benchmark::State& state, const Sets& r, const Sets& s, criterion wanted,
                 const setjoin::options& options, const answer& expected) {
  setjoin::stats ran;
  const double seconds = best_time([&] { return join(r, s, wanted, options, ran); }, expected);
  state.counters["pairs"] = static_cast<double>(expected.pairs);
  state.SetLabel(std::string(name(ran.method)).append(" ").append(name(ran.isa)));
  return seconds;
}

// `serial` is the share of the work that would have to be serial to explain the speedup (Karp and Flatt).
void add_threads(const std::string& source, criterion wanted, setjoin::isa isa, unsigned threads) {
  add_row(row_name("threads", source, wanted, std::to_string(threads)), [=](benchmark::State& state) {
    const workload& input = workload_of(source);
    const double alone = bench::time_join(state, input, wanted, {.threads = 1, .isa = isa});
    const double seconds = bench::time_join(state, input, wanted, {.threads = threads, .isa = isa});
    state.counters["over_one_thread"] = alone / seconds;
    state.counters["serial"] = (threads * seconds / alone - 1) / (threads - 1);
    return seconds;
  });
}

void add_memory(const std::string& source, criterion wanted, const setjoin::options& options) {
  add_row(row_name("memory", source, wanted, std::string(name(options.method))), [=](benchmark::State& state) {
    const workload& input = workload_of(source);
    const answer& expected = baseline(input, wanted).found;
    const peak_memory memory;
    const double seconds = time_join(state, input.r, input.s, wanted, options, expected);
    const double bytes = memory.growth_in_bytes();
    const auto tokens = static_cast<double>(input.data.r.token_count() + input.data.s.token_count());
    const auto set_count = static_cast<double>(input.r.size() + input.s.size());
    state.counters["bytes"] = bytes;
    state.counters["per_token"] = bytes / tokens;
    state.counters["per_set"] = bytes / set_count;
    state.counters["of_allowed"] = bytes / (allowed_per_token * tokens + allowed_per_set * set_count);
    return seconds;
  });
}

template <class Rename>
auto renamed(const std::vector<set_view>& side, const Rename& rename) {
  std::vector<std::vector<decltype(rename(0U))>> result(side.size());
  for (std::size_t at = 0; at < side.size(); ++at)
    std::ranges::transform(side[at], std::back_inserter(result[at]), rename);
  return result;
}

// Times `automatic`, and sets it against the best of the methods that it chooses from.
template <class Render>
void add_shape(const std::string& source, criterion wanted, setjoin::isa isa, const std::string& tokens,
               Render render) {
  add_row(row_name("shapes", source, wanted, tokens), [=](benchmark::State& state) {
    const workload& input = workload_of(source);
    const answer& expected = baseline(input, wanted).found;
    const auto r = render(input.r), s = render(input.s);
    const auto time = [&](method way) {
      return time_join(state, r, s, wanted, {.threads = 1, .method = way, .isa = isa}, expected);
    };
    const double sliced = time(method::sliced), pruned = time(method::pruned), counted = time(method::counted);
    const double automatic = time(method::automatic);
    state.counters["sliced_ms"] = 1000 * sliced;
    state.counters["pruned_ms"] = 1000 * pruned;
    state.counters["counted_ms"] = 1000 * counted;
    state.counters["over_best"] = automatic / std::min({sliced, pruned, counted});
    return automatic;
  });
}

}  // namespace

double time_join(benchmark::State& state, const workload& input, criterion wanted, const setjoin::options& options) {
  return time_join(state, input.r, input.s, wanted, options, baseline(input, wanted).found);
}

void add_race(const std::string& suite, const std::string& source, portion part, const settings& chosen,
              std::initializer_list<method> methods, const std::string& suffix) {
  for (const criterion wanted : chosen.criteria) {
    const auto repeated = std::make_shared<bool>(false);
    add_row(row_name(suite, source, wanted, "ppjoin" + suffix), [=](benchmark::State& state) {
      const workload& input = workload_of(source, part);
      const auto timed = std::exchange(*repeated, true) ? run_baseline(input, wanted) : baseline(input, wanted);
      state.counters["pairs"] = static_cast<double>(timed.found.pairs);
      return timed.seconds;
    });
    for (const method way : methods) {
      add_row(row_name(suite, source, wanted, std::string(name(way)) + suffix), [=](benchmark::State& state) {
        const workload& input = workload_of(source, part);
        const double seconds = time_join(state, input, wanted, {.threads = 1, .method = way, .isa = chosen.isa});
        state.counters["speedup"] = baseline(input, wanted).seconds / seconds;
        return seconds;
      });
    }
  }
}

void add_join_suites(const std::string& source, const settings& chosen) {
  add_race("join", source, {}, chosen, {method::automatic, method::sliced, method::pruned});
  const unsigned cores = std::thread::hardware_concurrency();
  for (const criterion wanted : chosen.criteria) {
    for (unsigned threads = 2; threads < 2 * cores; threads *= 2) {
      add_threads(source, wanted, chosen.isa, std::min(threads, cores));
    }
  }
  for (const criterion wanted : chosen.criteria) {
    if (peak_memory::available()) add_memory(source, wanted, {.threads = 1, .isa = chosen.isa});
  }
}

void add_shape_suite(const settings& chosen) {
  const auto jaccard = [](std::uint64_t tenths) {
    return criterion{measure::jaccard, tenths * criterion::denominator / 10};
  };
  const auto as_hashes = [](const auto& side) {
    return renamed(side, [](std::uint64_t id) { return (id + 1) * std::uint64_t{0x9E3779B97F4A7C15}; });
  };
  const auto as_strings = [](const auto& side) {
    return renamed(side, [](std::uint32_t id) { return "token-" + std::to_string(id); });
  };
  const auto as_ids = [](const auto& side) { return side; };

  for (const char* source : {"huge-set", "few-r", "few-s", "identical", "one-token"}) {
    for (const criterion wanted : {jaccard(9), jaccard(4)}) add_shape(source, wanted, chosen.isa, "ids", as_ids);
  }
  add_shape("small", jaccard(1), chosen.isa, "ids", as_ids);
  add_shape("zipf", jaccard(10), chosen.isa, "ids", as_ids);
  for (const criterion wanted : {jaccard(9), jaccard(4)}) {
    add_shape("zipf", wanted, chosen.isa, "hashes", as_hashes);
    add_shape("zipf", wanted, chosen.isa, "strings", as_strings);
  }
}

}  // namespace bench
