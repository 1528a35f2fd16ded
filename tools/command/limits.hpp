// The command's own limits. Those on sets, threads and reducers are the library's, and a line's is in common/.
#pragma once

#include <cstddef>

namespace setjoin::command {

inline constexpr std::size_t max_columns = 100'000;
inline constexpr std::size_t max_json_depth = 1000;
inline constexpr std::size_t max_k = 1'000'000;

}  // namespace setjoin::command
