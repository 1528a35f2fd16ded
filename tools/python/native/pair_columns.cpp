#include "pair_columns.hpp"

#include <algorithm>
#include <string>

#include "common/sorted_pairs.hpp"

namespace setjoin::python {

pair_columns::pair_columns(std::span<const match> pairs) : pair_columns(pairs.size()) {
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    r[at] = static_cast<std::int64_t>(pairs[at].r);
    s[at] = static_cast<std::int64_t>(pairs[at].s);
    overlap[at] = static_cast<std::int64_t>(pairs[at].overlap);
    score[at] = pairs[at].score;
  }
}

pair_columns sorted_columns(const task_runner& runner, std::size_t r_count, control& progress,
                            function_ref<void(const match_taker&)> join) {
  constexpr std::size_t bytes_in_columns = 32;
  sorted_pairs<packed_match> pairs(runner, r_count, sizeof(packed_match) + bytes_in_columns);
  join([&](const match& pair) {
    try {
      pairs.add(packed_match::of(pair));
    } catch (const std::bad_alloc&) {
      throw too_many_pairs("the join has more than " + std::to_string(pairs.size()) +
                           " pairs, which do not fit in memory; raise the threshold, or use setjoin.best or "
                           "setjoin.groups");
    }
    if (pairs.size() % few_pairs == 0) progress.check();
    return true;
  });
  progress.start("sorting");
  pair_columns out(pairs.size());
  pairs.drain([&](std::size_t at, std::span<const packed_match> sorted) {
    progress.check();
    for (const packed_match& pair : sorted) {
      out.r[at] = pair.r;
      out.s[at] = pair.s;
      out.overlap[at] = pair.overlap;
      out.score[at++] = pair.score;
    }
  });
  return out;
}

void check_room_for_best(std::size_t r_count, std::size_t most_per_row,
                         function_ref<std::size_t(std::size_t)> pairs_in_sample) {
  constexpr std::size_t bytes_at_peak = 72;  // The engine's heaps and its result, or that and the columns.
  constexpr std::size_t least_sampled = 16;
  const std::uint64_t most = std::uint64_t{r_count} * most_per_row;
  if (most <= few_pairs) return;
  const std::uint64_t room = room_for_pairs(bytes_at_peak);
  if (most <= room) return;
  const std::size_t stride = divide_up(r_count, std::max(least_sampled, few_pairs / most_per_row));
  const std::uint64_t estimate = std::uint64_t{pairs_in_sample(stride)} * r_count / divide_up(r_count, stride);
  if (estimate <= room) return;
  throw too_many_pairs("the best matches come to about " + std::to_string(estimate) +
                       " pairs, which do not fit in memory; lower k, or give a threshold");
}

}  // namespace setjoin::python
