#include "output/group_summary.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "errors.hpp"

namespace setjoin::command {

std::string group_summary(std::span<const std::size_t> firsts) {
  std::vector<std::uint32_t> sizes(firsts.size());
  std::uint32_t largest = 0;
  for (const std::size_t first : firsts) largest = std::max(largest, ++sizes[first]);
  const auto dropped = std::ranges::count(sizes, 0U);
  return "dropped " + std::to_string(dropped) + " of " + counted(firsts.size(), "record") + "; the largest group had " +
         counted(largest, "record") +
         (largest > 2 ? ". A chain of pairs can join unlike records; `setjoin groups --show` lists each group, and "
                        "--keep first follows no chain"
                      : "");
}

}  // namespace setjoin::command
