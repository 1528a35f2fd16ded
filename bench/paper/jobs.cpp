// The experiments on a cluster, which is simulated: the reducers run one after another on one thread, and a job's time
// is that of its slowest reducer. Nothing crosses a network.
#include <algorithm>
#include <limits>
#include <stdexcept>
#include <vector>

#include "../peak_memory.hpp"
#include "experiments.hpp"

namespace bench::paper {
namespace {

namespace mapreduce = setjoin::mapreduce;
using mapreduce::partition;

constexpr std::size_t most_reducers = 16;  // The paper's machines.

// Each reducer gets the best of its times.
double time_job(benchmark::State& state, const workload& input, criterion wanted, const mapreduce::options& options) {
  mapreduce::stats ran;
  std::vector<double> seconds(options.reducers, std::numeric_limits<double>::infinity());
  const auto job = [&] {
    answer found;
    const auto sink = [&](const setjoin::match& m) { found.add(m.r, m.s); };
    ran = mapreduce::join(input.r, input.s, setjoin::jaccard{wanted.threshold()}, sink, options);
    for (std::size_t i = 0; i < seconds.size(); ++i) seconds[i] = std::min(seconds[i], ran.reducers[i].seconds);
    return found;
  };
  best_time(job, baseline(input, wanted).found);

  std::uint64_t largest = 0;
  for (const mapreduce::reducer& each : ran.reducers) largest = std::max(largest, each.r_tokens + each.s_tokens);
  const auto tokens = static_cast<double>(input.data.r.token_count() + input.data.s.token_count());
  const double input_bytes = sizeof(std::uint32_t) * (tokens + static_cast<double>(input.r.size() + input.s.size()));
  state.counters["largest_share"] = static_cast<double>(largest) / tokens;
  state.counters["shuffled_bytes"] = static_cast<double>(ran.shuffled_bytes);
  state.counters["shuffled_over_input"] = static_cast<double>(ran.shuffled_bytes) / input_bytes;
  return std::ranges::max(seconds);
}

void add_job(const std::string& row, const std::string& source, std::size_t sets, criterion wanted,
             const mapreduce::options& options) {
  add_row(row, [=](benchmark::State& state) { return time_job(state, workload_of(source, {sets}), wanted, options); });
}

// A copy of the sets that the mappers would send to one reducer.
struct received_sets {
  template <class Sent>
  received_sets(const std::vector<set_view>& all, Sent is_sent) {
    for (std::uint32_t position = 0; position < all.size(); ++position) {
      if (!is_sent(all[position].size())) continue;
      tokens.add({all[position].begin(), all[position].end()});
      positions.push_back(position);
    }
  }

  sets tokens;
  std::vector<std::uint32_t> positions;
};

// Runs one reducer of the partition `load` from its input on, as its own machine would.
void reduce_alone(const workload& input, criterion wanted, const mapreduce::reducer& share, answer& found) {
  const setjoin::jaccard policy{wanted.threshold()};
  const auto nearest_in_share = [&](std::size_t size) { return std::clamp(size, share.min_size, share.max_size); };
  const received_sets s(input.s, [&](std::size_t size) { return size == nearest_in_share(size); });
  const received_sets r(input.r, [&](std::size_t size) {
    return size > 0 && policy.accepts(std::min(size, nearest_in_share(size)), size, nearest_in_share(size));
  });
  const auto sink = [&](const setjoin::match& m) { found.add(r.positions[m.r], s.positions[m.s]); };
  setjoin::join(r.tokens.views(), s.tokens.views(), policy, sink, {.threads = 1, .method = setjoin::method::lfvt});
}

mapreduce::histogram sizes_of(const std::vector<set_view>& side) {
  mapreduce::histogram counts;
  for (const set_view set : side) ++counts[set.size()];
  return counts;
}

// The time is that of all reducers together.
double measure_memory(benchmark::State& state, const workload& input, std::size_t reducers) {
  const auto plan = mapreduce::plan(sizes_of(input.r), sizes_of(input.s), setjoin::jaccard{low.threshold()}, reducers,
                                    partition::load);
  double most_bytes = 0;
  const auto job = [&] {
    answer found;
    for (const mapreduce::reducer& share : plan) {
      if (share.s_sets == 0) continue;
      const peak_memory memory;
      reduce_alone(input, low, share, found);
      most_bytes = std::max(most_bytes, memory.growth_in_bytes());
    }
    return found;
  };
  const double seconds = best_time(job, baseline(input, low).found);
  state.counters["bytes"] = most_bytes;
  return seconds;
}

}  // namespace

void add_jobs(const std::string& source, std::size_t sets) {
  for (const criterion wanted : {high, low}) {
    for (const setjoin::method way : published) {
      for (std::size_t reducers = 1; reducers <= most_reducers; reducers *= 2) {
        add_job(row_name("reducers", source, wanted, with_number(name(way), reducers)), source, sets, wanted,
                {.threads = 1, .method = way, .reducers = reducers, .partition = partition::load});
      }
    }
  }
  for (const setjoin::method way : published) {
    for (const partition how : {partition::hash, partition::load, partition::balanced}) {
      add_job(row_name("partitions", source, high, std::string(name(way)).append("-").append(name(how))), source, sets,
              high, {.threads = 1, .method = way, .reducers = most_reducers, .partition = how});
    }
  }
  if (!peak_memory::available()) return;
  for (const std::size_t reducers : {std::size_t{1}, most_reducers}) {
    add_row(row_name("memory", source, low, with_number("lfvt", reducers)),
            [=](benchmark::State& state) { return measure_memory(state, workload_of(source, {sets}), reducers); });
  }
}

}  // namespace bench::paper
