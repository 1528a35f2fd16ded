// An index's sets: a few segments of falling sizes, and the latest insertions.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "setjoin/detail/index/recent_sets.hpp"
#include "setjoin/detail/query/segment.hpp"
#include "setjoin/detail/support/copyable_buffer.hpp"

namespace setjoin::detail {

/// Where a live set is.
struct set_place {
  std::size_t segment;  ///< The number of segments, for a recent set.
  std::uint32_t member;
};

struct indexed_sets {
  static constexpr std::size_t most_segments = 32;

  std::array<live_segment, most_segments> all_segments;  ///< By rising position.
  std::size_t segment_count = 0;
  recent_sets recent;  ///< They have the last positions.

  std::size_t next_position = 0;
  std::size_t live_sets = 0;
  std::size_t live_tokens = 0;
  std::size_t erased_weight = 0;  ///< The weight of the erased sets whose tokens are still in the dictionary.
  std::uint32_t largest_size = 0;

  [[nodiscard]] std::span<const live_segment> segments() const noexcept { return {all_segments.data(), segment_count}; }
  [[nodiscard]] std::size_t first_recent() const noexcept { return next_position - recent.count(); }
  [[nodiscard]] std::size_t live_weight() const noexcept { return live_tokens + set_weight * live_sets; }

  /// Sets `place` if the set at `position` is live.
  bool locate(std::size_t position, set_place& place) const noexcept {
    if (position >= next_position) return false;
    if (position >= first_recent()) {
      place = {segment_count, static_cast<std::uint32_t>(position - first_recent())};
      return recent.size_of(place.member) != erased_size;
    }
    for (place.segment = segment_count; place.segment-- > 0;) {
      const live_segment& in = all_segments[place.segment];
      if (in.data->first_position() > position) continue;
      const std::uint32_t count = in.data->member_count();
      place.member = first_where(0U, count, [&](std::uint32_t i) { return in.data->position_of(i) >= position; });
      return place.member < count && in.data->position_of(place.member) == position && !in.is_erased(place.member);
    }
    return false;
  }
};

/// The live sets from one segment on, by position.
struct live_members {
  buffer<set_view> sets;
  buffer<std::uint32_t> positions;

  live_members(const task_runner& runner, const indexed_sets& index, std::size_t first_segment) {
    const auto segments = index.segments().subspan(first_segment);
    std::size_t most = index.recent.count();
    for (const live_segment& each : segments) most += each.data->member_count();
    sets.reserve(most);
    positions.reserve(most);
    for (const live_segment& each : segments) add(runner, each);
    for (std::size_t i = 0; i < index.recent.count(); ++i) {
      if (index.recent.size_of(i) == erased_size) continue;
      sets.push_back(index.recent.ids_of(i));
      positions.push_back(static_cast<std::uint32_t>(index.first_recent() + i));
    }
  }

 private:
  void add(const task_runner& runner, const live_segment& from) {
    const segment& data = *from.data;
    set_view* const members = sets.end();
    std::fill_n(members, data.member_count(), set_view{});
    // Each task takes a range of members from every class, so that it writes to memory of its own.
    runner.for_each_stretch(data.member_count(), steps_per_task, [&](std::size_t first, std::size_t end) {
      for (const segment_class& of : data.classes) {
        std::uint32_t set = first_where(of.first, of.end, [&](std::uint32_t i) { return data.member_of[i] < end; });
        for (; set < of.end && data.member_of[set] - first < end - first; ++set) {
          members[data.member_of[set]] = data.ids_of(of, set);
        }
      }
    });
    set_view* next = members;
    std::uint32_t* next_position = positions.end();
    for (std::uint32_t member = 0; member < data.member_count(); ++member) {
      if (from.is_erased(member)) continue;
      *next++ = members[member];
      *next_position++ = data.position_of(member);
    }
    sets.truncate(next);
    positions.truncate(next_position);
  }
};

}  // namespace setjoin::detail
