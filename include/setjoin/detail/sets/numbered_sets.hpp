// The caller's collections with a dense id in place of each token: the engine's input.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// One view for each position. A set may be in any order and may repeat ids.
struct numbered_side {
  std::span<const set_view> sets;
  std::size_t tokens = 0;

  // What `sets` points into, unless that is the caller's own memory.
  buffer<set_view> own_views;
  buffer<std::uint32_t> own_ids;
};

/// For a side that owns its ids, which are below `universe`.
inline void drop_repeats(const task_runner& runner, numbered_side& side, std::size_t universe) {
  per_worker<buffer<std::uint8_t>> marks(runner);
  const chunking cut{side.sets.size(), runner.chunks(side.tokens, steps_per_task).count};
  runner.for_each(cut.count, [&](std::size_t chunk, unsigned worker) {
    if (marks.get(worker).empty()) marks.get(worker).assign(universe, 0);
    std::uint8_t* const seen = marks.get(worker).data();
    for (std::size_t i = cut.first(chunk), end = cut.end(chunk); i < end; ++i) {
      std::uint32_t* const first = side.own_ids.data() + (side.own_views[i].data() - side.own_ids.data());
      std::uint32_t* next = first;
      for (const std::uint32_t id : side.own_views[i]) {
        if (std::exchange(seen[id], std::uint8_t{1}) == 0) *next++ = id;
      }
      side.own_views[i] = {first, next};
      for (const std::uint32_t id : set_view(first, next)) seen[id] = 0;
    }
  });
}

struct token_weights {
  bool by_idf = false;
  buffer<std::uint8_t> of_id;  ///< Empty without weights, and while they are `by_idf` and have not been counted.
};

struct numbered_sets {
  numbered_side r;
  numbered_side s;  ///< Empty in a self-join.
  bool self = false;
  std::size_t universe = 0;  ///< Every id is below this.
  token_weights weights;
};

}  // namespace setjoin::detail
