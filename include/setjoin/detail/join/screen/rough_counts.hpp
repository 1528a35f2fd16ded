// How common each token is, roughly, without a dictionary.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/integer_hash.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

/// A byte for each of many cells, which counts the sampled sets that have a token with that hash. Any counts give the
/// right pairs, as long as all sets are keyed by the same ones.
class rough_counts {
 public:
  static constexpr std::size_t cells_per_token = 4;
  static constexpr std::uint32_t most_exact = 16;  ///< From here on, each doubling adds 4 (Morris, 1978).
  static constexpr std::uint32_t highest = 126;

  buffer<std::uint8_t> cells;  ///< Their number is a power of two.

  explicit rough_counts(std::size_t sampled_tokens) : cells(std::bit_ceil(cells_per_token * sampled_tokens + 64), 0) {}

  /// Counts one set.
  void add(std::span<const std::uint64_t> hashes, std::uint64_t set) noexcept {
    std::uint8_t* const counts = cells.data();
    const std::size_t last = cells.size() - 1;
    for (const std::uint64_t hash : hashes) {
      const std::uint32_t count = counts[cell_of(hash, last)];
      const bool rises = count < most_exact || (count < highest && (scrambled(hash + set) & (step_at(count) - 1)) == 0);
      counts[cell_of(hash, last)] = static_cast<std::uint8_t>(count + (rises ? 1 : 0));
    }
  }

  /// Ends the counting. A token is *rare* unless it has a mark, which each count above 1 makes: most tokens that a
  /// sample shows once are in no other set. The marks take so few bytes that they stay in the cache.
  void mark_common() {
    constexpr std::size_t bits_per_mark = 16;
    std::size_t common = 0;
    for (const std::uint8_t count : cells) common += count > 1 ? 1U : 0U;
    marks_.assign(divide_up(std::min(std::bit_ceil(bits_per_mark * common), cells.size()), 64), 0);
    for (std::size_t word = 0; word < cells.size() / 64; ++word) {
      marks_[word & (marks_.size() - 1)] |=
          bytes_where(reinterpret_cast<const char*>(&cells[64 * word]), [](char count) { return count > 1; });
    }
  }

  /// Keeps only the rare tokens, and returns their end.
  std::uint64_t* keep_rare(std::uint64_t* first, const std::uint64_t* end) const noexcept {
    const std::uint64_t* const marks = marks_.data();
    const std::size_t last = 64 * marks_.size() - 1;
    for (const std::uint64_t hash : std::span<const std::uint64_t>(first, end)) {
      *first = hash;
      first += ~marks[cell_of(hash, last) / 64] >> cell_of(hash, last) % 64 & 1;
    }
    return first;
  }

  /// A token's *place* in the order from rare to common: by its count, which is 0 if it is rare, and then by its hash.
  [[nodiscard]] std::int32_t place_of(std::uint64_t hash) const noexcept {
    const std::size_t bit = cell_of(hash, 64 * marks_.size() - 1);
    const std::uint32_t count =
        std::max<std::uint32_t>(cells[cell_of(hash, cells.size() - 1)], 1) * (marks_[bit / 64] >> bit % 64 & 1);
    return static_cast<std::int32_t>(count << hash_bits) | place_if_rare(hash);
  }

  static std::int32_t place_if_rare(std::uint64_t hash) noexcept {
    return static_cast<std::int32_t>(hash >> (64 - hash_bits));
  }

  /// The bits of a place that its hash gives.
  static constexpr unsigned hash_bits = 24;

  /// About how many sampled sets have the token at this place.
  static double holders_at(std::int32_t place) noexcept {
    const auto count = static_cast<std::uint32_t>(place) >> hash_bits;
    return count < most_exact ? count : 4.0 * static_cast<double>(step_at(count));
  }

 private:
  static std::size_t cell_of(std::uint64_t hash, std::size_t last) noexcept {
    return static_cast<std::size_t>(hash >> 20) & last;
  }
  static std::uint64_t step_at(std::uint32_t count) noexcept { return std::uint64_t{4} << (count - most_exact) / 4; }

  buffer<std::uint64_t> marks_;
};

}  // namespace setjoin::detail
