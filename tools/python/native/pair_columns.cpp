#include "pair_columns.hpp"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>

#include <setjoin/detail/support/bucket_layout.hpp>
#include <setjoin/detail/support/radix_sort.hpp>

#include "common/available_memory.hpp"

namespace setjoin::python {
namespace {

/// So few are not worth asking the system.
constexpr std::size_t few_pairs = 1 << 20;

/// A tenth is left for the rest of the program.
std::uint64_t room_for_pairs(std::size_t bytes_each) { return common::available_memory() / 10 * 9 / bytes_each; }

}  // namespace

pair_columns::pair_columns(std::span<const match> pairs) : pair_columns(pairs.size()) {
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    r[at] = static_cast<std::int64_t>(pairs[at].r);
    s[at] = static_cast<std::int64_t>(pairs[at].s);
    overlap[at] = static_cast<std::int64_t>(pairs[at].overlap);
    score[at] = pairs[at].score;
  }
}

void pair_sorter::add_block() {
  constexpr std::size_t first_size = 1024;
  constexpr std::size_t bytes_in_columns = 32;
  progress_.check();
  const std::size_t size = std::clamp(capacity_, first_size, few_pairs);
  if (size == few_pairs && capacity_ + 2 * size > room_for_pairs(bytes_in_columns)) {
    throw too_many_pairs("the join has more than " + std::to_string(capacity_) +
                         " pairs, which do not fit in memory; raise the threshold, or use setjoin.best or "
                         "setjoin.groups");
  }
  next_ = blocks_.emplace_back(size).data();
  end_ = next_ + size;
  capacity_ += size;
}

/// The pairs are dealt into buckets of neighbouring r, in the columns themselves, and each is sorted in the cache.
pair_columns pair_sorter::sorted(const detail::task_runner& runner, std::size_t r_count) && {
  constexpr std::size_t pairs_per_bucket = 1024;
  pair_columns out(capacity_ - static_cast<std::size_t>(end_ - next_));
  if (blocks_.empty()) return out;
  blocks_.back().truncate(next_);

  const auto r_shift = static_cast<unsigned>(std::bit_width(r_count / (out.r.size() / pairs_per_bucket + 1)));
  const auto bucket_of = [&](const keyed_pair& pair) { return static_cast<std::size_t>(pair.key >> 32 >> r_shift); };
  const std::size_t buckets = (r_count >> r_shift) + 1;
  const std::size_t chunks = out.r.size() < detail::steps_per_task ? 1 : runner.size();
  detail::bucket_layout layout(runner, chunks, buckets, [&](std::size_t chunk, std::size_t* counts) {
    for (std::size_t block = chunk; block < blocks_.size(); block += chunks) {
      for (const keyed_pair& pair : blocks_[block]) ++counts[bucket_of(pair)];
    }
  });
  layout.fill([&](std::size_t chunk, std::size_t* next) {
    for (std::size_t block = chunk; block < blocks_.size(); block += chunks) {
      progress_.check();
      for (const keyed_pair& pair : std::exchange(blocks_[block], {})) {
        const std::size_t at = next[bucket_of(pair)]++;
        out.r[at] = static_cast<std::int64_t>(pair.key);
        out.overlap[at] = static_cast<std::int64_t>(pair.overlap);
        out.score[at] = pair.score;
      }
    }
  });
  runner.for_each_stretch(buckets, 1, [&](std::size_t first, std::size_t end) {
    detail::buffer<keyed_pair> pairs;
    detail::buffer<keyed_pair> spare;
    for (std::size_t bucket = first; bucket < end; ++bucket) {
      sort_bucket(out, layout.start(bucket), layout.start(bucket + 1), pairs, spare);
    }
  });
  return out;
}

/// It finds the keys in the column r.
void pair_sorter::sort_bucket(pair_columns& out, std::size_t first, std::size_t end, detail::buffer<keyed_pair>& pairs,
                              detail::buffer<keyed_pair>& spare) const {
  progress_.check();
  pairs.reset(end - first);
  for (std::size_t at = first; at < end; ++at) {
    pairs[at - first] = {static_cast<std::uint64_t>(out.r[at]), static_cast<std::size_t>(out.overlap[at]),
                         out.score[at]};
  }
  detail::radix_sort(pairs.data(), pairs.size(), spare, [](const keyed_pair& pair) { return pair.key; });
  for (std::size_t at = first; const keyed_pair& pair : pairs) {
    out.r[at] = static_cast<std::int64_t>(pair.key >> 32);
    out.s[at] = static_cast<std::uint32_t>(pair.key);
    out.overlap[at] = static_cast<std::int64_t>(pair.overlap);
    out.score[at++] = pair.score;
  }
}

void check_room_for_best(std::size_t r_count, std::size_t most_per_row,
                         detail::function_ref<std::size_t(std::size_t)> pairs_in_sample) {
  constexpr std::size_t bytes_at_peak = 72;  // The engine's heaps and its result, or that and the columns.
  constexpr std::size_t least_sampled = 16;
  const std::uint64_t most = std::uint64_t{r_count} * most_per_row;
  if (most <= few_pairs) return;
  const std::uint64_t room = room_for_pairs(bytes_at_peak);
  if (most <= room) return;
  const std::size_t stride = detail::divide_up(r_count, std::max(least_sampled, few_pairs / most_per_row));
  const std::uint64_t estimate = std::uint64_t{pairs_in_sample(stride)} * r_count / detail::divide_up(r_count, stride);
  if (estimate <= room) return;
  throw too_many_pairs("the best matches come to about " + std::to_string(estimate) +
                       " pairs, which do not fit in memory; lower k, or give a threshold");
}

}  // namespace setjoin::python
