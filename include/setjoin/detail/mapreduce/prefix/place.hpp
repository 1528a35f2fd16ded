// Where sets meet in a job with the partition `prefix`.
//
// A *place* is named after a key, or after a set. A heavy one is a grid of cells, on neighbouring reducers, and each
// set goes to one cell in each row. Any two sets that are sent to a place meet in exactly one of its cells.
#pragma once

#include <algorithm>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>

namespace setjoin::detail {

/// What stands for a set in the shuffle: a hash of its name, and its side. Two sets with one tag are both sent wherever
/// either is wanted, which costs time but no pair.
struct set_tag {
  std::uint64_t bits = 0;  ///< The lowest is clear, and the next is set for S.

  static constexpr set_tag of(std::uint64_t hash, bool is_s) noexcept {
    return {(hash & ~std::uint64_t{3}) | (is_s ? 2U : 0U)};
  }
  [[nodiscard]] constexpr bool is_s() const noexcept { return (bits & 2) != 0; }
  /// Its row or column in a grid of this width.
  [[nodiscard]] constexpr std::size_t band(std::size_t width) const noexcept {
    return static_cast<std::size_t>(bits >> 2) & (width - 1);
  }
};

/// A place, or one of its cells. Wider places come first in their order.
class place {
 public:
  static constexpr std::size_t most_width = 128;

  constexpr place() = default;
  constexpr explicit place(std::uint64_t bits) noexcept : bits_(bits) {}

  static constexpr bool is_width(std::size_t width) noexcept {
    return std::has_single_bit(width) && width <= most_width;
  }

  /// It takes the top bits of `hash`.
  static constexpr place named(std::uint64_t hash, std::size_t width) noexcept {
    return place(static_cast<std::uint64_t>(std::countr_zero(most_width / width)) << width_shift |
                 hash >> (64 - name_bits) << name_shift);
  }

  [[nodiscard]] constexpr std::uint64_t bits() const noexcept { return bits_; }
  [[nodiscard]] constexpr std::uint64_t name() const noexcept { return bits_ >> name_shift << (64 - name_bits); }
  [[nodiscard]] constexpr std::size_t width() const noexcept { return most_width >> (bits_ >> width_shift); }
  [[nodiscard]] constexpr place whole() const noexcept { return place(bits_ >> name_shift << name_shift); }

  /// Calls `send(cell)` for each cell that the set goes to. R picks a row and S a column. A self-join needs only the
  /// cells on and above the diagonal.
  template <class Send>
  void for_each_cell(set_tag set, bool self_join, Send send) const {
    const std::size_t own = set.band(width());
    for (std::size_t other = 0; other < width(); ++other) {
      const bool takes_row = self_join ? own < other : !set.is_s();
      send(place(bits_ | (takes_row ? own << band_bits | other : other << band_bits | own)));
    }
  }

  /// Whether a cell joins its sets with each other. Else it joins those of its row with those of its column.
  [[nodiscard]] constexpr bool is_diagonal(bool self_join) const noexcept { return self_join && row() == column(); }

  /// For a set in a cell that is not diagonal.
  [[nodiscard]] constexpr bool has_in_column(set_tag set, bool self_join) const noexcept {
    return self_join ? set.band(width()) == column() : set.is_s();
  }

  /// A place's cells are numbered from 0, with no gaps.
  [[nodiscard]] constexpr std::size_t number(bool self_join) const noexcept {
    return (self_join ? column() * (column() + 1) / 2 : column() * width()) + row();
  }

  friend constexpr auto operator<=>(place, place) = default;

 private:
  // From the top: how much narrower it is than the widest, the name, the row and the column.
  static constexpr unsigned band_bits = std::countr_zero(most_width);
  static constexpr unsigned name_shift = 2 * band_bits;
  static constexpr unsigned name_bits = 47;
  static constexpr unsigned width_shift = name_shift + name_bits;

  [[nodiscard]] constexpr std::size_t row() const noexcept { return bits_ >> band_bits & (most_width - 1); }
  [[nodiscard]] constexpr std::size_t column() const noexcept { return bits_ & (most_width - 1); }

  std::uint64_t bits_ = 0;
};

}  // namespace setjoin::detail
