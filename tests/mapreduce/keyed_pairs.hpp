// The oracle's sets and pairs, as the worker reads and writes them.
#pragma once

#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "oracle.hpp"
#include "pipeline.hpp"

namespace testing {

using scored_pairs = std::vector<std::tuple<std::string, std::string, double>>;

inline std::string keyed_text(const oracle::collection& sets) {
  std::string text;
  for (std::size_t i = 0; i < sets.size(); ++i) {
    text += std::to_string(i) + '\t';
    for (const std::uint32_t token : sets[i])
      text += (token % 2 == 0 ? "" : "a-long-token-") + std::to_string(token) + ' ';
    text += '\n';
  }
  return text;
}

inline scored_pairs right_lines(const oracle::collection& r, const oracle::collection& s,
                                const oracle::measure& measure, bool self) {
  scored_pairs pairs;
  for (const oracle::pair& found : oracle::join(r, self ? r : s, measure)) {
    const std::string first = std::to_string(found.r), second = std::to_string(found.s);
    if (self && (measure.symmetric() ? first >= second : first == second)) continue;
    pairs.emplace_back(first, second, measure.score(found.overlap, found.r_size, found.s_size));
  }
  std::ranges::sort(pairs);
  return pairs;
}

inline void check_pairs(const std::vector<std::string>& actual, const scored_pairs& expected) {
  const auto same = [](std::string_view line, const auto& pair) {
    return worker::take_field(line) == std::get<0>(pair) && worker::take_field(line) == std::get<1>(pair) &&
           std::stod(std::string(line)) == Approx(std::get<2>(pair)).epsilon(1e-14);
  };
  REQUIRE(actual.size() == expected.size());
  CHECK(std::ranges::equal(actual, expected, same));
}

}  // namespace testing
