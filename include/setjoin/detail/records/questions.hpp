// The questions that the command and the Python package ask, with their weights and blocks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "setjoin/detail/mapreduce/calls.hpp"
#include "setjoin/detail/records/one_to_one.hpp"
#include "setjoin/detail/records/part_runner.hpp"
#include "setjoin/detail/records/record_question.hpp"
#include "setjoin/detail/support/team.hpp"

namespace setjoin::detail {
inline namespace SETJOIN_THREADING {

/// Hands the pairs to `take` in any order, one at a time, until it returns false. An empty `take` only has them
/// counted.
inline mapreduce::stats join_records(const record_question& asked, const std::function<bool(const match&)>& take) {
  part_runner parts(team(asked.engine.threads), asked);
  const policy_ref policy(asked.measure);
  const bool as_job = asked.engine.reducers > 0;
  mapreduce::stats report;
  const auto answer = [&](const record_part& part) -> stats {
    const auto take_all = [&](std::span<const match> pairs, std::uint64_t& delivered) {
      for (const match& pair : pairs) {
        ++delivered;
        if (!take(part.in_question(pair))) return false;
      }
      return true;
    };
    const auto take_in_turn = [&](std::span<const match> pairs, std::uint64_t& delivered) {
      parts.in_turn([&] { return take_all(pairs, delivered); });
      return true;
    };
    const batch_sink sink = parts.has_blocks() ? batch_sink(take_in_turn) : batch_sink(take_all);
    const pair_output output{.sink = take ? &sink : nullptr};
    join_request call = part.to_request();
    if (!as_job) return answer_join(call, policy, output);
    report = run_job(call, policy, output, asked.engine);
    return report;  // NOLINT(*-slicing): the rest stays in `report`
  };
  static_cast<stats&>(report) = parts.run(answer, as_job);
  return report;
}

/// The pairs of all parts, by r. `find(part, ran)` returns those of one, likewise.
template <class Find>
std::vector<match> gather_by_r(const record_question& asked, stats& ran, Find find) {
  part_runner parts(team(asked.engine.threads), asked);
  std::vector<std::vector<match>> found;
  std::mutex found_mutex;
  ran = parts.run([&](const record_part& part) {
    stats part_ran;
    std::vector<match> pairs = find(part, part_ran);
    for (match& pair : pairs) pair = part.in_question(pair);
    const std::lock_guard lock(found_mutex);
    found.push_back(std::move(pairs));
    return part_ran;
  });
  if (!parts.has_blocks()) return std::move(found.front());

  buffer<std::size_t> starts(asked.r.sets.size() + 1, 0);
  for (const std::vector<match>& pairs : found) {
    for (const match& pair : pairs) ++starts[pair.r + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<match> all(starts.back());
  for (const std::vector<match>& pairs : found) {
    for (const match& pair : pairs) all[starts[pair.r]++] = pair;
  }
  return all;
}

/// As best_matches.
inline std::vector<match> best_records(const record_question& asked, std::size_t k, stats& ran) {
  return gather_by_r(asked, ran, [&](const record_part& part, stats& part_ran) {
    return best_of_part(part, policy_ref(asked.measure), k, part_ran);
  });
}

/// At most one pair for each record of R, by r.
inline std::vector<match> match_records(const record_question& asked, bool one_to_one, stats& ran) {
  if (!one_to_one) return best_records(asked, 1, ran);
  if (asked.self) throw std::invalid_argument("setjoin: matching one to one needs two collections");
  return gather_by_r(asked, ran, [&](const record_part& part, stats& part_ran) {
    return one_to_one_matcher(part, policy_ref(asked.measure)).run(part_ran);
  });
}

/// As groups. The question is a self-join.
inline std::vector<std::size_t> group_records(const record_question& asked, stats& ran) {
  std::vector<std::size_t> lowest(asked.r.sets.size());
  std::iota(lowest.begin(), lowest.end(), std::size_t{0});
  ran = part_runner(team(asked.engine.threads), asked).run([&](const record_part& part) {
    join_request call = part.to_request();
    stats part_ran;
    const std::vector<std::size_t> found = result_of<std::size_t>(
        [&](room_for<std::size_t> room) { part_ran = answer_groups(call, policy_ref(asked.measure), room); });
    for (std::size_t set = 0; set < found.size(); ++set)
      lowest[part.r.position_of(set)] = part.r.position_of(found[set]);
    return part_ran;
  });
  return lowest;
}

}  // namespace SETJOIN_THREADING
}  // namespace setjoin::detail
