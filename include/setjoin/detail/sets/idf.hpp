// Weights by inverse document frequency.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// Of a token that `holders` of so many sets have, from 1 to all.
inline std::uint8_t idf_weight(std::size_t sets, std::size_t holders) {
  constexpr double heaviest = 15;
  const auto rarity = [&](std::size_t count) {
    return 1 + std::log(static_cast<double>(1 + sets) / static_cast<double>(1 + count));
  };
  const double ratio = rarity(holders) / rarity(1);
  return static_cast<std::uint8_t>(std::max(1.0, std::round(heaviest * (ratio * ratio))));
}

/// A weight for each id, from the number of its holders.
inline buffer<std::uint8_t> idf_weights(std::size_t sets, std::span<const std::uint32_t> holders) {
  std::array<std::uint8_t, 64> of_few{};  // Nearly all ids, which so need no logarithm of their own.
  for (std::size_t count = 1; count < of_few.size() && count <= sets; ++count) of_few[count] = idf_weight(sets, count);
  buffer<std::uint8_t> weights(holders.size());
  for (std::size_t id = 0; id < holders.size(); ++id) {
    weights[id] = holders[id] < of_few.size() ? of_few[holders[id]] : idf_weight(sets, holders[id]);
  }
  return weights;
}

/// The same over the sets that are not empty. `holders` is scratch, with a word for each id.
template <bool MayRepeatIds = false>
buffer<std::uint8_t> idf_weights(std::span<const set_view> r, std::span<const set_view> s,
                                 buffer<std::uint32_t> holders) {
  std::fill(holders.begin(), holders.end(), 0U);
  buffer<std::uint32_t> last_holder(MayRepeatIds ? holders.size() : 0, 0);
  std::size_t sets = 0;
  for (const std::span<const set_view> side : {r, s}) {
    for (const set_view set : side) {
      sets += set.empty() ? 0U : 1U;
      const auto holder = static_cast<std::uint32_t>(sets);
      for (const std::uint32_t id : set)
        holders[id] += MayRepeatIds && std::exchange(last_holder[id], holder) == holder ? 0U : 1U;
    }
  }
  return idf_weights(sets, holders.span());
}

}  // namespace setjoin::detail
