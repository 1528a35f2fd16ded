// From the workers that find a join's pairs to the caller: as one sorted array, or through a sink.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/parallel/caller_gate.hpp"
#include "setjoin/detail/support/pair_sorter.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// `find(consumer)` runs the join and returns its number of pairs; with a null consumer it only counts them. The result
/// is the number that the caller got, which is lower if its sink stopped the join.
inline std::uint64_t deliver_pairs(const task_runner& runner, caller_gate& gate, std::size_t r_positions,
                                   pair_output output, function_ref<std::uint64_t(const pair_consumer*)> find) {
  const auto find_into = [&](pair_consumer consumer) { return find(&consumer); };
  if (output.sorted != nullptr) {
    pair_sorter<packed_match> sorter(runner, r_positions);
    const std::uint64_t total = find_into([&](std::span<const match> pairs, unsigned worker) {
      for (const match& pair : pairs) sorter.add(packed_match::of(pair), worker);
    });
    sorter.drain([out = (*output.sorted)(static_cast<std::size_t>(total))](std::size_t before,
                                                                           std::span<const packed_match> pairs) {
      for (const packed_match& pair : pairs) out[before++] = {pair.r, pair.s, pair.overlap, pair.score};
    });
    return total;
  }
  if (output.sink == nullptr) return find(nullptr);
  std::uint64_t delivered = 0;
  find_into([&](std::span<const match> pairs, unsigned /*worker*/) {
    gate.enter([&] { return (*output.sink)(pairs, delivered); });
  });
  return delivered;
}

}  // namespace setjoin::detail
