// The map and shuffle steps of the in-process job. What they move is each set's position.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/mapreduce/job_plan.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/sets/weight_table.hpp"
#include "setjoin/detail/support/bucket_layout.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// A mapper's key and value.
struct mapped_set {
  std::uint32_t reducer;
  std::uint32_t position;
};

/// What each mapper emitted.
using map_output = object_array<buffer<mapped_set>>;

/// Multiples of two unrelated irrationals, the golden ratio and √2, deal any run of positions almost exactly evenly.
inline grid_key key_of_position(std::uint32_t position) { return {position * 0x9E37'79B9U, position * 0x6A09'E667U}; }

/// Runs a mapper on each stretch of the sets. It calls `route(size, key, send)` for each set.
template <class Route>
map_output map_sets(const task_runner& runner, std::span<const set_view> sets, weight_table weights, Route route) {
  constexpr std::size_t least_sets_per_mapper = 4096;
  const chunking cut = runner.chunks(sets.size(), least_sets_per_mapper);
  map_output emitted = map_output::of(cut.count);
  runner.for_each(cut.count, [&](std::size_t mapper, unsigned /*worker*/) {
    buffer<mapped_set> out;
    for (auto position = static_cast<std::uint32_t>(cut.first(mapper)); position < cut.end(mapper); ++position) {
      route(weights.size_of(sets[position]), key_of_position(position),
            [&](std::size_t reducer) { out.push_back({static_cast<std::uint32_t>(reducer), position}); });
    }
    emitted[mapper] = std::move(out);
  });
  return emitted;
}

inline map_output map_r(const task_runner& runner, const job_plan& plan, std::span<const set_view> r,
                        weight_table weights) {
  return map_sets(runner, r, weights,
                  [&](std::size_t size, grid_key key, auto send) { plan.route_r(size, key, send); });
}

/// The reducers of a row hold the same S, so it is addressed to the first of them alone.
inline map_output map_s(const task_runner& runner, const job_plan& plan, std::span<const set_view> s,
                        weight_table weights) {
  return map_sets(runner, s, weights, [&](std::size_t size, grid_key key, auto send) {
    if (const plan_row* row = plan.route_s(size, key)) send(row->first_reducer);
  });
}

/// The mappers' output, brought together by reducer.
class shuffled_sets {
 public:
  shuffled_sets(const task_runner& runner, const map_output& emitted, std::size_t reducers)
      : layout_(runner, emitted.size(), reducers,
                [&](std::size_t mapper, std::size_t* counts) {
                  for (const mapped_set& set : emitted[mapper]) ++counts[set.reducer];
                }),
        positions_(layout_.total()) {
    layout_.fill([&](std::size_t mapper, std::size_t* next) {
      for (const mapped_set& set : emitted[mapper]) positions_[next[set.reducer]++] = set.position;
    });
  }

  std::span<const std::uint32_t> of(std::size_t reducer) const {
    return {positions_.data() + layout_.start(reducer), positions_.data() + layout_.start(reducer + 1)};
  }

 private:
  bucket_layout layout_;
  buffer<std::uint32_t> positions_;
};

}  // namespace setjoin::detail
