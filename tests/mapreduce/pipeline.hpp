// The worker's steps on text in memory, for its tests and its fuzz target.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "worker/steps.hpp"

namespace testing {

namespace worker = setjoin::worker;

// In small blocks, so that lines cross their ends. The text must outlive the result.
inline worker::input input_of(std::string_view text) {
  const auto blocks = [text]() mutable {
    const std::string_view block = text.substr(0, 37);
    text.remove_prefix(block.size());
    return block;
  };
  return {blocks, "text"};
}

inline std::vector<std::string> sorted_lines(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  std::ranges::sort(lines);
  return lines;
}

// `s` is ignored in a self-join, here and below.
inline std::string plan_text(const worker::job_settings& settings, std::string_view r, std::string_view s) {
  std::ostringstream sizes, plan;
  const auto task =
      settings.partition == "prefix" || settings.partition == "auto" ? std::optional<std::size_t>(0) : std::nullopt;
  worker::count_sizes(input_of(r), worker::side::r, {}, sizes, task);
  if (!settings.self_join) worker::count_sizes(input_of(s), worker::side::s, {}, sizes, task);
  worker::make_plan(input_of(sizes.str()), settings, plan);
  return plan.str();
}

// `earlier` is what the round before wrote.
inline std::string shuffled_text(const worker::cluster_plan& plan, std::string_view r, std::string_view s,
                                 std::size_t round = 0, const std::vector<std::string>& earlier = {}) {
  std::ostringstream mapped;
  for (const std::string& line : earlier) mapped << line << '\n';
  worker::map_records(input_of(r), plan, {.r = true, .s = plan.settings().self_join}, mapped, round);
  if (!plan.settings().self_join) worker::map_records(input_of(s), plan, {.s = true}, mapped, round);
  std::string sorted;
  for (const std::string& line : sorted_lines(mapped.str())) sorted.append(line) += '\n';
  return sorted;
}

inline std::vector<std::string> reduced_lines(const worker::cluster_plan& plan, std::string_view shuffled) {
  std::ostringstream pairs;
  worker::reduce_records(input_of(shuffled), plan, {.least_batch_bytes = 1}, pairs);
  return sorted_lines(pairs.str());
}

inline std::vector<std::string> run_plan(const worker::cluster_plan& plan, std::string_view r, std::string_view s) {
  std::vector<std::string> lines;
  for (std::size_t round = 1; round <= (plan.is_by_prefix() ? setjoin::detail::prefix_rounds : 1); ++round)
    lines = reduced_lines(plan, shuffled_text(plan, r, s, round, lines));
  return lines;
}

inline std::vector<std::string> run_pipeline(const worker::job_settings& settings, std::string_view r,
                                             std::string_view s) {
  return run_plan(worker::read_plan(input_of(plan_text(settings, r, s))), r, s);
}

}  // namespace testing
