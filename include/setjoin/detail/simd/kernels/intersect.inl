// The exact overlap of two sets.

/// A merge that takes a vector of one set and a few tokens of the other at a time.
template <bool IsWeighted>
SETJOIN_INLINE std::uint32_t overlap_of(const candidate_pair& pair, [[maybe_unused]] const std::uint8_t* weights) {
  constexpr std::size_t heaviest = IsWeighted ? 255 : 1;
  constexpr std::size_t step = std::min<std::size_t>(lanes, 8);
  const std::size_t small_last = pair.small_tokens - 1;
  std::size_t in_small = 0;
  std::size_t in_large = 0;
  std::size_t found = 0;
  for (;;) {
    const std::size_t width = std::min(lanes, pair.large_tokens - in_large);
    const vec block = load(pair.large + in_large);
    vec nearest = block ^ broadcast(pair.small[in_small]);
    SETJOIN_UNROLL(8)
    for (std::size_t i = 1; i < step; ++i) {
      nearest = signed_min(nearest, block ^ broadcast(pair.small[std::min(in_small + i, small_last)]));
    }
    const unsigned shared = equal_lanes(nearest, broadcast(0)) & ((1U << width) - 1);
    const unsigned too_early = at_most_lanes(block, broadcast(pair.first_element - 1));
    if constexpr (IsWeighted) {
      for (unsigned rest = shared; rest != 0; rest &= rest - 1)
        found += weights[(pair.large + in_large)[std::countr_zero(rest)]];
    } else {
      found += static_cast<std::size_t>(count_lanes(shared));
    }

    const std::uint32_t small_top = pair.small[std::min(in_small + step - 1, small_last)];
    const std::uint32_t large_top = pair.large[in_large + width - 1];
    in_small += small_top <= large_top ? step : 0;
    in_large += large_top <= small_top ? width : 0;
    const std::size_t left =
        std::min(pair.small_tokens - std::min<std::size_t>(in_small, pair.small_tokens), pair.large_tokens - in_large);
    const bool hopeless = ((shared & too_early) != 0) | (found + left * heaviest < pair.overlap);
    if (hopeless | (left == 0)) return hopeless ? 0 : static_cast<std::uint32_t>(found);
  }
}

SETJOIN_TARGET inline void verify(std::span<candidate_pair> pairs, const std::uint8_t* weights) {
  for (candidate_pair& pair : pairs) {
    const bool lopsided = std::max(pair.small_tokens, pair.large_tokens) / lopsided_ratio >
                          std::min(pair.small_tokens, pair.large_tokens);
    pair.overlap = lopsided             ? overlap_by_search(pair, weights)
                   : weights != nullptr ? overlap_of<true>(pair, weights)
                                        : overlap_of<false>(pair, weights);
  }
}

SETJOIN_TARGET inline void add_shared_bits(std::span<const std::uint64_t> probe, unsigned shift,
                                           const std::uint64_t* masks, std::span<counted_set> sets) {
  for (counted_set& each : sets) {
    const std::uint64_t* const mask = masks + each.set * probe.size();
    int shared = 0;
    for (std::size_t word = 0; word < probe.size(); ++word) shared += std::popcount(mask[word] & probe[word]);
    each.overlap += static_cast<std::uint32_t>(shared) << shift;
  }
}

SETJOIN_TARGET inline std::size_t folded_distance(std::span<const std::uint64_t> narrow,
                                                  std::span<const std::uint64_t> wide) {
  std::size_t distance = 0;
  for (std::size_t word = 0; word < narrow.size(); ++word) {
    std::uint64_t bits = narrow[word] ^ wide[word];
    for (std::size_t folded = word + narrow.size(); folded < wide.size(); folded += narrow.size()) bits ^= wide[folded];
    distance += static_cast<std::size_t>(std::popcount(bits));
  }
  return distance;
}
