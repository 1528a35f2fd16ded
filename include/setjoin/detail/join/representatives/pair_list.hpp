// Choosing the sets that are kept, where all pairs among them are few enough to list.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/best/best_lists.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/similarity/ranks_before.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/pair_sorter.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/options.hpp"

namespace setjoin::detail {

/// The numbers of the claims, from the highest claim down, and the lowest number first among equals. A set's *claim* to
/// be kept is its size for `keep::longest`, its number of matches for `keep::central`, and 0 for `keep::first`.
inline buffer<std::uint32_t> by_falling_claim(set_view claims) {
  buffer<std::uint32_t> order(claims.size());
  for (std::uint32_t set = 0; set < order.size(); ++set) order[set] = set;
  radix_sort(order.data(), order.size(), [&](std::uint32_t set) { return ~claims[set]; });
  return order;
}

/// For each set, the best kept set that it has been offered. One that has none is kept itself.
class stand_ins {
 public:
  explicit stand_ins(std::size_t count) : best_(count, no_cutoff) {}

  void offer(std::size_t dropped, ranked_match kept) noexcept {
    if (ranks_before(kept, best_[dropped])) best_[dropped] = kept;
  }

  /// Writes a match for each dropped set, and returns their number.
  std::size_t write(function_ref<match*(std::size_t)> room) const {
    std::size_t count = 0;
    for (const ranked_match& kept : best_) count += kept.overlap > 0 ? 1U : 0U;
    match* next = room(count);
    for (std::size_t set = 0; set < best_.size(); ++set) {
      if (best_[set].overlap > 0) *next++ = {set, best_[set].s, best_[set].overlap, best_[set].score};
    }
    return count;
  }

 private:
  buffer<ranked_match> best_;
};

/// The pairs of a self-join.
class pair_list {
 public:
  /// A symmetric self-join gives each pair in only one of its orders.
  explicit pair_list(bool is_symmetric) : is_symmetric_(is_symmetric) {}

  [[nodiscard]] std::size_t size() const noexcept { return pairs_.size(); }
  void truncate(std::size_t size) noexcept { pairs_.truncate(pairs_.data() + size); }

  void add(std::span<const match> pairs) {
    for (const match& pair : pairs) pairs_.push_back(packed_match::of(pair));
  }

  /// A flag for each set, if they are visited in the order of their `claims`.
  [[nodiscard]] buffer<std::uint8_t> dropped_sets(set_view claims) const {
    struct threat {
      std::uint32_t turn;  // When the set is visited.
      std::uint32_t earlier;
    };
    const buffer<std::uint32_t> order = by_falling_claim(claims);
    buffer<std::uint32_t> turn(order.size());
    for (std::uint32_t at = 0; at < order.size(); ++at) turn[order[at]] = at;
    buffer<threat> threats;
    for_each([&](const packed_match& pair) {
      if (turn[pair.s] < turn[pair.r]) threats.push_back({turn[pair.r], pair.s});
    });
    radix_sort(threats.data(), threats.size(), [](threat each) { return each.turn; });
    buffer<std::uint8_t> is_dropped(order.size(), 0);
    for (const threat each : threats) {
      if (is_dropped[each.earlier] == 0) is_dropped[order[each.turn]] = 1;
    }
    return is_dropped;
  }

  /// Offers each dropped set the kept ones that it matches. `sizes` matter only to `keep::longest`.
  void choose(keep order, set_view sizes, stand_ins& chosen) const {
    if (pairs_.empty()) return;
    buffer<std::uint32_t> claims(sizes.size(), 0);
    if (order == keep::central) for_each([&](const packed_match& pair) { ++claims[pair.s]; });
    const buffer<std::uint8_t> is_dropped = dropped_sets(order == keep::longest ? sizes : claims.span());
    for_each([&](const packed_match& pair) {
      if (is_dropped[pair.r] > is_dropped[pair.s]) chosen.offer(pair.r, {pair.score, pair.s, pair.overlap});
    });
  }

 private:
  template <class Visit>
  void for_each(Visit visit) const {
    for (const packed_match& pair : pairs_) {
      visit(pair);
      if (is_symmetric_) visit(packed_match{pair.s, pair.r, pair.overlap, pair.score});
    }
  }

  bool is_symmetric_;
  buffer<packed_match> pairs_;
};

}  // namespace setjoin::detail
