// The kernels' contracts. Each is written once, in kernels/, and compiled for every instruction set.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/simd/isa.hpp"

namespace setjoin::detail {

/// 32-bit lanes in the widest vector. Data for the kernels is laid out this wide for every instruction set.
inline constexpr std::size_t column_width = 16;

/// Rows that `sort_columns` may use past the longest column.
inline constexpr std::size_t column_spare_rows = 16;

/// Up to `column_width` sets that are to be sorted side by side.
struct column_batch {
  std::array<std::uint32_t, column_width> sizes;  ///< 0 from `count` on.
  std::array<std::uint32_t*, column_width> out;   ///< Where each goes.
  std::size_t count;
  std::size_t rows;  ///< The largest size.
};

/// A slack (see join/pruned/slack.hpp) is counted in fractions of a bit, with this many binary places.
inline constexpr unsigned slack_precision = 8;
inline constexpr std::size_t most_signature_words = 8;

/// Signatures side by side: word w of signature i is at `bits[w * stride + i]`.
struct signature_columns {
  const std::uint32_t* bits;
  std::size_t stride;
};

/// One signature, to be compared with the lanes from `first` to `end`.
struct signature_probe {
  std::uint32_t index;
  std::int32_t slack;
  std::uint32_t first;
  std::uint32_t end;
};

/// Up to 16 neighbouring lanes whose distance from a probe is at most the two slacks together.
struct passing_lanes {
  static constexpr std::size_t most_probes = 65536;
  static constexpr std::size_t least_lanes = 8;  ///< Tested for each mask that is written, but for a probe's last.

  std::uint64_t packed;  ///< One word, for the kernel stores one for every vector that it tests.

  static constexpr passing_lanes of(std::uint64_t probe, std::uint64_t first_lane, unsigned mask) noexcept {
    return {first_lane << 32 | probe << 16 | mask};
  }
  [[nodiscard]] constexpr std::size_t first_lane() const noexcept { return static_cast<std::size_t>(packed >> 32); }
  [[nodiscard]] constexpr std::size_t probe() const noexcept { return static_cast<std::uint16_t>(packed >> 16); }
  [[nodiscard]] constexpr unsigned mask() const noexcept { return static_cast<std::uint16_t>(packed); }
};

struct signature_scan {
  std::size_t words;        ///< A power of two, up to `most_signature_words`.
  signature_columns lanes;  ///< These and their slack can be read for `column_width` past any probe's `end`.
  const std::int32_t* lane_slack;
  signature_columns probe_bits;
  std::span<const signature_probe> probes;
  std::size_t next_probe = 0;  ///< Advanced by the kernel.
};

/// Where one set is this many times as long as the other, searching it beats merging.
inline constexpr std::uint32_t lopsided_ratio = 64;

/// Two ascending sets, each followed by `column_width` readable words.
struct candidate_pair {
  const std::uint32_t* small;
  const std::uint32_t* large;
  std::uint32_t small_tokens;
  std::uint32_t large_tokens;
  std::uint32_t first_element;  ///< If the two share an element below this, the pair counts as no match.
  std::uint32_t overlap;        ///< Going in, the overlap that is needed. Coming out, the overlap, or 0 for no match.
};

/// Sets in a tile.
inline constexpr std::size_t tile_width = 512;

/// One bit for each set of a tile.
struct alignas(64) bit_row {
  std::array<std::uint64_t, tile_width / 64> words;
};

/// Which row stands for an element. None has row 0, which is all zeros and pads the last round.
struct row_rule {
  std::uint32_t first_rare;      ///< Lower ranks get `no_set_row`.
  std::uint32_t first_frequent;  ///< From here on each rank has a row of its own, after the shared ones.
  std::uint32_t shared_rows;     ///< A power of two. A rare element's row is one more than its rank modulo this.
  std::uint32_t no_set_row;
};

/// Rows are added this many at a time.
inline constexpr std::size_t rows_per_round = 8;

/// A counter for each set of a tile, as bit planes from the lowest. The last plane marks the counters that overflowed.
struct plane_counters {
  static constexpr std::size_t most_planes = 32;
  static constexpr std::size_t least_wide_planes = 8;

  /// The least number of planes, not counting the last, that the kernels have and that holds `value`: from 3 to 5, or
  /// any from `least_wide_planes` on.
  static constexpr std::size_t planes_for(std::size_t value) noexcept {
    const auto bits = static_cast<std::size_t>(std::bit_width(value | 7));
    return bits <= 5 || bits > least_wide_planes ? bits : least_wide_planes;
  }

  std::size_t planes;
  std::array<bit_row, most_planes + 1> bits;
};

/// A probe with one budget of its own for all lanes.
struct listed_probe {
  std::uint32_t index;
  std::uint32_t budget;
};

/// `count` probes, each as the numbers of its `size` rows. They can be read for a round past the last.
struct row_scan {
  const bit_row* rows;
  const std::uint16_t* numbers;
  std::size_t size;
  std::size_t count;
  /// The rows that are added before the first look at whether every counter has overflowed.
  std::size_t prefilter = 0;
  /// If not null, these `count` probes are run. Their prefilters are as long as their budgets need.
  const listed_probe* listed = nullptr;

  std::size_t next = 0;            ///< Advanced by the kernel.
  std::size_t passed_in_vain = 0;  ///< Counts the probes that passed their prefilter, and overflowed later.
};

/// A set, and how many elements it is known to share with a probe.
struct counted_set {
  std::uint32_t set;
  std::uint32_t overlap;
};

struct kernel_table {
  isa which;

  /// How long these kernels take beside those for AVX-512, for the choice of method.
  double row_cost;
  double signature_cost;

  /// The largest value, or 0 if there is none.
  std::uint32_t (*largest)(std::span<const std::uint32_t> values);

  /// Sorts each column, and says whether any holds a value twice. Value i of column c is at
  /// `values[i * column_width + c]`, and is below the largest int32_t.
  bool (*sort_columns)(std::uint32_t* values, const column_batch& batch);

  /// Runs probes until they are done or `enough` masks have been written, and returns their number. `passing` needs
  /// room for `enough` and those of one more probe.
  std::size_t (*scan_signatures)(signature_scan& scan, passing_lanes* passing, std::size_t enough);

  /// `weights`, unless it is null, has one for each element, and overlaps are sums of those.
  void (*verify)(std::span<candidate_pair> pairs, const std::uint8_t* weights);

  void (*number_rows)(row_rule rule, std::span<const std::uint32_t> ranks, std::uint16_t* rows);

  /// Adds each probe's rows to its own copy of `start`, until one leaves a counter not overflowed. Says whether one
  /// did: it is the one before `scan.next`, and `sum` has its counters. A listed probe takes only the overflows of
  /// `start`.
  bool (*next_survivor)(row_scan& scan, const plane_counters& start, plane_counters& sum);

  /// Adds to each overlap 2^`shift` for each bit that `probe` shares with the set's mask, which is as many words long.
  void (*add_shared_bits)(std::span<const std::uint64_t> probe, unsigned shift, const std::uint64_t* masks,
                          std::span<counted_set> sets);

  /// The number of bits in which they differ, once `wide` is folded by XOR to the width of `narrow`, which divides its
  /// own.
  std::size_t (*folded_distance)(std::span<const std::uint64_t> narrow, std::span<const std::uint64_t> wide);

  /// Bit j of row i of `from` becomes bit i of row j of `to`. Both have `tile_width` rows. Only for little-endian CPUs.
  void (*transpose_bits)(const void* const* from, bit_row* to);
};

}  // namespace setjoin::detail
