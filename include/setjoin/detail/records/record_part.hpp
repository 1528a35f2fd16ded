// Some of a question's records, which the engine can answer for in one call.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "setjoin/detail/join/calls.hpp"
#include "setjoin/detail/records/record_question.hpp"
#include "setjoin/detail/sets/idf.hpp"

namespace setjoin::detail {

struct part_side {
  std::span<const set_view> sets = {};
  std::span<const std::uint32_t> positions = {};  ///< Of the sets in the question. Empty if they are the same here.

  [[nodiscard]] std::size_t position_of(std::size_t set) const noexcept {
    return positions.empty() ? set : positions[set];
  }
};

/// It owns none of the sets and weights.
struct record_part {
  task_runner runner;
  options how;
  part_side r;
  part_side s;  ///< Empty in a self-join.
  bool self = false;
  std::size_t universe = 0;
  bool by_idf = false;                         ///< Over this part alone.
  std::span<const std::uint8_t> weights = {};  ///< Empty, or one for each id.

  /// It refers to this part.
  [[nodiscard]] join_request to_request() const {
    numbered_sets sets;
    for (const auto& [from, to] : {std::pair(&r, &sets.r), std::pair(&s, &sets.s)}) {
      to->sets = from->sets;
      for (const set_view set : from->sets) to->tokens += set.size();
    }
    sets.self = self;
    sets.universe = universe;
    sets.weights = {by_idf, buffer<std::uint8_t>(weights.size())};
    std::copy(weights.begin(), weights.end(), sets.weights.of_id.data());
    return {runner, how, std::move(sets)};
  }

  /// Counts the weights now if they are `by_idf`, so that they hold for any of these records. Keep the result for as
  /// long as the part is used.
  [[nodiscard]] buffer<std::uint8_t> fix_weights() {
    if (!std::exchange(by_idf, false)) return {};
    buffer<std::uint8_t> counted = idf_weights<true>(r.sets, s.sets, buffer<std::uint32_t>(universe));
    weights = counted.span();
    return counted;
  }

  /// With the positions that its sets have in the question.
  [[nodiscard]] match in_question(match pair) const noexcept {
    pair.r = r.position_of(pair.r);
    pair.s = (self ? r : s).position_of(pair.s);
    return pair;
  }
};

/// Adds what `more` took to `sum`, as `share` of the time by the wall clock. The first method stands.
inline void add_stats(stats& sum, const stats& more, double share = 1) {
  if (sum.method == method::automatic) sum.method = more.method;
  sum.isa = more.isa;
  sum.threads = std::max(sum.threads, more.threads);
  sum.pairs += more.pairs;
  sum.prepare_seconds += share * more.prepare_seconds;
  sum.build_seconds += share * more.build_seconds;
  sum.probe_seconds += share * more.probe_seconds;
}

/// With the part's own positions.
inline std::vector<match> best_of_part(const record_part& part, policy_ref policy, std::size_t k, stats& ran) {
  join_request call = part.to_request();
  return result_of<match>([&](room_for<match> room) { add_stats(ran, answer_best(call, policy, k, room)); });
}

}  // namespace setjoin::detail
