// Sharing out R among the workers, for the methods that take one set of it at a time.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/support/function_ref.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// Calls `probe(sets, worker)` with a few sets of one size at a time, the longest first, and `report(share)` in
/// between.
inline void for_each_probe(const task_runner& runner, const sets_by_size& r, function_ref<void(double)> report,
                           function_ref<void(set_window, unsigned)> probe) {
  constexpr std::size_t sets_per_task = 64;
  constexpr std::size_t tokens_per_task = 8192;
  const std::size_t tasks = std::max(divide_up(r.count(), sets_per_task), r.token_count() / tokens_per_task);
  const chunking cut{r.count(), std::min<std::size_t>(tasks, r.count())};
  std::atomic<std::size_t> tokens_done = 0;
  runner.for_each(cut.count, [&](std::size_t task, unsigned worker) {
    const auto first = static_cast<std::uint32_t>(cut.first(cut.count - 1 - task));
    const auto end = static_cast<std::uint32_t>(cut.end(cut.count - 1 - task));
    r.for_each_class(first, end,
                     [&](std::uint32_t /*index*/, std::uint32_t from, std::uint32_t to) { probe({from, to}, worker); });
    tokens_done += r.tokens_before(end) - r.tokens_before(first);
    report(static_cast<double>(tokens_done) / static_cast<double>(r.token_count()));
  });
}

}  // namespace setjoin::detail
