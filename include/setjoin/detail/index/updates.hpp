// Building an index's core, and inserting and erasing sets.
//
// Recent sets become a segment once there are enough, and take along the last segments that are not much larger. So
// there are few segments, and a set is indexed again only a logarithmic number of times (Bentley and Saxe, 1980).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "setjoin/detail/index/indexed_sets.hpp"
#include "setjoin/detail/query/segment_builder.hpp"
#include "setjoin/detail/sets/numbered_sets.hpp"

namespace setjoin::detail {

inline std::shared_ptr<const segment> make_segment(const task_runner& runner, const segment_input& input) {
  auto made = std::make_shared<segment>();
  segment_builder::build(runner, input, *made);
  return made;
}

/// Adds a segment whose members are all live.
inline void append_segment(indexed_sets& index, std::shared_ptr<const segment> data) noexcept {
  index.live_sets += data->member_count();
  index.live_tokens += data->token_count;
  if (!data->classes.empty()) index.largest_size = std::max(index.largest_size, data->classes.back().size);
  index.all_segments[index.segment_count++].data = std::move(data);
}

/// Gives a set the next position.
inline void append_recent(indexed_sets& index, set_view ids, std::size_t universe) {
  check_limit(index.next_position + 1, max_sets, "positions in one index");
  check_limit(index.live_tokens + ids.size(), max_tuples, "tokens in one index");
  index.recent.push_back(ids, universe);
  const std::uint32_t size = index.recent.size_of(index.recent.count() - 1);
  ++index.next_position;
  ++index.live_sets;
  index.live_tokens += size;
  index.largest_size = std::max(index.largest_size, size);
}

inline void take_back_recent(indexed_sets& index) noexcept {
  --index.next_position;
  --index.live_sets;
  index.live_tokens -= index.recent.size_of(index.recent.count() - 1);
  index.recent.truncate(index.recent.count() - 1);
}

/// The weight up to which the recent sets add little to a query. Where most tokens have bit rows, a segment is far
/// faster to search than they are, and elsewhere not much.
inline std::size_t most_recent_weight(const indexed_sets& index) noexcept {
  constexpr std::size_t least = 2048;
  if (index.segment_count == 0) return least;
  const segment& oldest = *index.segments()[0].data;
  const bool is_dense = oldest.paths.sets.size() < oldest.token_count / 4;
  return std::max(least, index.live_weight() / (is_dense ? 512 : 64));
}

/// Makes a segment of the recent sets, if there are enough. If it throws, the index is as it was.
inline void index_recent_sets(indexed_sets& index, const task_runner& runner, std::size_t universe) {
  constexpr std::size_t least_ratio = 5;  // A segment weighs more than so many times the next one.
  std::size_t weight = index.recent.weight();
  if (weight < most_recent_weight(index)) return;

  std::size_t first = index.segment_count;
  const auto should_join = [&](const segment& last) {
    return first == indexed_sets::most_segments || last.weight() <= least_ratio * weight;
  };
  while (first > 0 && should_join(*index.all_segments[first - 1].data)) {
    weight += index.all_segments[--first].data->weight();
  }
  const live_members members(runner, index, first);
  auto merged = make_segment(runner, {members.sets.span(), members.positions.span(), universe});

  while (index.segment_count > first) index.all_segments[--index.segment_count] = {};
  index.all_segments[index.segment_count++].data = std::move(merged);
  index.recent.truncate(0);
}

/// Where a live set's size is kept. To erase the set is to put `erased_size` there.
inline std::uint32_t& size_at(indexed_sets& index, set_place place) {
  if (place.segment == index.segment_count) return index.recent.size_of(place.member);
  live_segment& in = index.all_segments[place.segment];
  if (in.sizes.empty()) {
    in.sizes.assign(in.data->member_count(), 0);
    in.data->for_each_set(0, in.data->set_count, [&](const segment_class& of, std::uint32_t set) {
      in.sizes[in.data->member_of[set]] = of.size;
    });
  }
  return in.sizes[place.member];
}

inline bool erase_set(indexed_sets& index, std::size_t position) {
  set_place place{};
  if (!index.locate(position, place)) return false;
  const std::uint32_t size = std::exchange(size_at(index, place), erased_size);
  --index.live_sets;
  index.live_tokens -= size;
  index.erased_weight += size + set_weight;
  return true;
}

/// Whether rebuilding the index is paid for by the erasures since the last time.
inline bool is_worth_compacting(const indexed_sets& index) noexcept {
  constexpr std::size_t least_weight = 256;
  return index.erased_weight > least_weight + index.live_weight() / 4;
}

/// Fills `to`, which is empty, with the live sets of `from`, and numbers their tokens anew.
inline void compact(const task_runner& runner, const indexed_sets& from, std::size_t universe, indexed_sets& to,
                    buffer<std::uint32_t>& kept_ids) {
  live_members members(runner, from, 0);
  buffer<std::uint32_t> new_id(universe, no_id);
  buffer<std::uint32_t> ids(from.live_tokens);
  std::uint32_t* next = ids.data();
  for (set_view& set : members.sets) {
    for (const std::uint32_t id : set) {
      if (new_id[id] == no_id) {
        new_id[id] = static_cast<std::uint32_t>(kept_ids.size());
        kept_ids.push_back(id);
      }
      *next++ = new_id[id];
    }
    set = {next - set.size(), next};
  }
  to.next_position = from.next_position;
  if (members.sets.empty()) return;
  append_segment(to, make_segment(runner, {members.sets.span(), members.positions.span(), kept_ids.size()}));
}

}  // namespace setjoin::detail
