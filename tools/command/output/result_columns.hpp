// The columns of the rows that `join`, `best` and `groups` write. The last two of each are those of --show.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace setjoin::command {

inline constexpr std::array<std::string_view, 5> pair_columns{"r", "s", "score", "r_text", "s_text"};
inline constexpr std::array<std::string_view, 4> group_columns{"id", "group", "text", "group_text"};

struct scored_pair {
  std::uint32_t r;
  std::uint32_t s;
  double score;
};

}  // namespace setjoin::command
