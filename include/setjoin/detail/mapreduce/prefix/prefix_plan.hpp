// The partition `prefix`: its rounds, and what every task must know.
//
// Only a set that may have a match is copied, and it goes where its partners go. Five rounds find out where that is:
//
//   1. link_keys      The holders of each key (see screen/sketcher.hpp) meet, with a few words of their signatures.
//                     Those that may match are linked, and each component is invited to a place named after a member.
//   2. send_sketches  Each set's invitations meet its whole signature, which is sent on to those places.
//   3. link_sketches  As the first, with those signatures. Few sets that have no match are invited again.
//   4. send_sets      As the second, with the set's tokens.
//   5. join_sets      Each place joins its sets. Of the places that a pair shares, only the first reports it.
//
// No round lists pairs that might match, so a family of near-copies moves once and not once for each pair. What a
// reducer writes depends only on which records it got, and not on their order, so a task may be run again.
#pragma once

#include <algorithm>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/screen/rough_counts.hpp"
#include "setjoin/detail/mapreduce/prefix/place.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/integer_hash.hpp"
#include "setjoin/detail/support/search.hpp"

namespace setjoin::detail {

enum class prefix_round : std::uint8_t { link_keys, send_sketches, link_sketches, send_sets, join_sets };

inline constexpr std::size_t prefix_rounds = 5;

/// A load is counted in bytes received. Other work counts as the bytes that take about as long to handle.
namespace load_of {

/// Two signatures of up to 256 bits, compared in a vector of others.
inline constexpr double lane = 0.125;

/// Two signatures, compared by themselves.
constexpr double check(double words) noexcept { return 8 + words / 2; }

/// A match, verified and written.
constexpr double pair(double size) noexcept { return 8 + size / 8; }

}  // namespace load_of

/// The load of a whole place.
struct place_load {
  double sets = 0;
  double bytes = 0;
  double pair_work = 0;  ///< The part that grows with the square of its sets.

  /// That of a place with so many times the sets.
  [[nodiscard]] place_load scaled(double times) const noexcept {
    return {sets * times, bytes * times, pair_work * times * times};
  }
};

/// The keys whose places are grids.
class heavy_keys {
 public:
  /// Add them by rising name.
  void add(place grid) {
    grids_.push_back(grid);
    may_hold_[grid.name() >> filter_shift] = true;
  }

  [[nodiscard]] place place_of(std::uint64_t key) const noexcept {
    const place single = place::named(key, 1);
    if (!may_hold_[key >> filter_shift]) return single;
    const std::size_t at =
        first_where(std::size_t{0}, grids_.size(), [&](std::size_t i) { return grids_[i].name() >= single.name(); });
    return at < grids_.size() && grids_[at].name() == single.name() ? grids_[at] : single;
  }

  [[nodiscard]] std::span<const place> grids() const noexcept { return grids_.span(); }

 private:
  static constexpr unsigned filter_shift = 48;

  buffer<place> grids_;
  std::bitset<std::size_t{1} << (64 - filter_shift)> may_hold_;
};

/// The counts and loads decide only how fast a job is. Any give the right pairs, if all tasks have the same.
struct prefix_plan {
  static constexpr std::size_t most_buckets = 64;

  bool self_join = false;
  bool finds_groups = false;  ///< The last round then links its sets, and lists no pairs.
  bool is_weighted = false;   ///< A token's hash then comes as many times in a row as it weighs.
  std::size_t reducers = 1;
  std::size_t buckets = 1;     ///< A reducer's records come in so many *shards*, and it holds one at a time.
  double token_bytes = 4;      ///< What a token of a whole set takes in the shuffle.
  double cell_load = 0;        ///< The most that a cell should have.
  std::size_t most_width = 1;  ///< Of a grid. A power of two.
  rough_counts counts{0};
  heavy_keys heavy{};

  [[nodiscard]] std::size_t shard_of(set_tag set) const noexcept { return shard_at(scrambled(set.bits), 0); }
  [[nodiscard]] std::size_t shard_of(place cell) const noexcept {
    return shard_at(scrambled(cell.whole().bits()), cell.number(self_join));
  }

  /// The narrowest grid that keeps to `cell_load`. A place of a few sets is never cut, however large they are.
  [[nodiscard]] std::size_t width_for(place_load load) const noexcept {
    constexpr double least_sets_per_band = 4;
    const double bands_per_cell = self_join ? 2 : 1;
    std::size_t width = 1;
    for (; width < most_width; width *= 2) {
      const auto bands = static_cast<double>(width);
      const double bytes = load.bytes * std::min(bands_per_cell / bands, 1.0);
      const double pair_work = load.pair_work * std::min(bands_per_cell / (bands * bands), 1.0);
      if (bytes + pair_work <= cell_load || load.sets < 2 * bands * least_sets_per_band) break;
    }
    return width;
  }

 private:
  [[nodiscard]] std::size_t shard_at(std::uint64_t hash, std::size_t later_by) const noexcept {
    auto reducer = static_cast<std::size_t>((hash >> 32) * reducers >> 32);
    if (later_by > 0) reducer = (reducer + later_by) % reducers;
    return reducer * buckets + static_cast<std::size_t>((hash & 0xffff) * buckets >> 16);
  }
};

}  // namespace setjoin::detail
