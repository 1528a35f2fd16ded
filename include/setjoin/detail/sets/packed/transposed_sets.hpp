// From packed bits to the bit rows of a tile, which are their transpose.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#include "setjoin/detail/sets/packed/packed_set.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"

namespace setjoin::detail {

class transposed_sets final : public sets_as_bits {
 public:
  /// `sets` are in the order of their numbers. `rank` has one for each position, up to a multiple of `tile_width`.
  transposed_sets(const kernel_table& kernels, buffer<packed_set> sets, set_view rank)
      : kernels_(kernels), sets_(std::move(sets)), rank_(rank.size()) {
    for (std::size_t bit = 0; bit < rank.size(); ++bit) rank_[bit] = rank[packed_set::position_of(bit)];
  }

  void fill_rows(set_window sets, bit_row* by_rank) const override {
    buffer<bit_row> rows(2 * tile_width);
    bit_row* const padded = rows.data() + tile_width;
    std::array<const void*, tile_width> pieces;
    for (std::size_t first = 0; first < rank_.size(); first += tile_width) {
      for (std::uint32_t lane = 0; lane < tile_width; ++lane) {
        pieces[lane] =
            piece_of(sets.first + lane < sets.end ? sets_[sets.first + lane] : packed_set{}, first / 8, padded[lane]);
      }
      kernels_.transpose_bits(pieces.data(), rows.data());
      for (std::size_t bit = 0; bit < tile_width; ++bit) {
        bit_row lacking;
        for (std::size_t word = 0; word < lacking.words.size(); ++word) lacking.words[word] = ~rows[bit].words[word];
        by_rank[rank_[first + bit]] = lacking;
      }
    }
  }

  /// A tile's rows, transposed again, are its sets with their bits in the order of the ranks.
  void list_rows(set_window sets, std::uint16_t first_row, std::uint16_t* out) const override {
    buffer<bit_row> rows(rank_.size());
    buffer<bit_row> lacking(rank_.size());
    buffer<std::uint16_t> list(rank_.size() + 8);
    std::array<const void*, tile_width> pieces;
    for (set_window tile{sets.first, 0}; tile.first < sets.end; tile.first = tile.end) {
      tile.end = std::min(tile.first + std::uint32_t{tile_width}, sets.end);
      fill_rows(tile, rows.data());
      for (std::size_t first = 0; first < rank_.size(); first += tile_width) {
        for (std::size_t bit = 0; bit < tile_width; ++bit) pieces[bit] = &rows[first + bit];
        kernels_.transpose_bits(pieces.data(), &lacking[first]);
      }
      for (std::size_t lane = 0; lane < tile.end - tile.first; ++lane) {
        std::uint16_t* end = list.data();
        for (std::size_t first = 0; first < rank_.size(); first += tile_width)
          end = list_zeros(lacking[first + lane], first_row + first, end);
        out = std::copy(list.data(), end, out);
      }
    }
  }

 private:
  /// For each byte, the number of its 0s and their places, as two words of four 16-bit numbers.
  struct zeros_of_bytes {
    std::array<std::array<std::uint64_t, 2>, 256> places{};
    std::array<std::uint8_t, 256> count{};

    zeros_of_bytes() noexcept {
      for (std::size_t byte = 0; byte < 256; ++byte) {
        for (std::uint64_t bit = 0; bit < 8; ++bit) {
          if ((byte >> bit & 1) != 0) continue;
          places[byte][count[byte] / 4] |= bit << count[byte] % 4 * 16;
          ++count[byte];
        }
      }
    }
  };

  /// The address of a row's worth of the set's bytes, which are copied to `room` if they end sooner.
  static const void* piece_of(packed_set set, std::size_t first, bit_row& room) noexcept {
    if (first + sizeof room <= set.bytes.size()) {
      prefetch(&set.bytes[first]);
      prefetch_past(&set.bytes[first]);
      return &set.bytes[first];
    }
    room = {};
    if (first < set.bytes.size()) std::memcpy(room.words.data(), &set.bytes[first], set.bytes.size() - first);
    return &room;
  }

  /// It may write eight numbers past the end that it returns.
  std::uint16_t* list_zeros(const bit_row& row, std::uint64_t first_number, std::uint16_t* out) const noexcept {
    constexpr std::uint64_t each_number = 0x0001'0001'0001'0001;
    std::uint64_t base = first_number * each_number;
    SETJOIN_UNROLL(8)
    for (const std::uint8_t byte : std::span(reinterpret_cast<const std::uint8_t*>(&row), sizeof row)) {
      const std::array numbers{zeros_.places[byte][0] + base, zeros_.places[byte][1] + base};
      std::memcpy(out, numbers.data(), sizeof numbers);
      out += zeros_.count[byte];
      base += 8 * each_number;
    }
    return out;
  }

  const kernel_table& kernels_;
  buffer<packed_set> sets_;
  buffer<std::uint32_t> rank_;  // For each bit, as they lie in memory.
  zeros_of_bytes zeros_;
};

}  // namespace setjoin::detail
