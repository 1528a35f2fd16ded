// Transposing a square of bits, as wide as a tile.

/// In each lane of 32 rows, swaps two corners of each square of twice `half` bits a side, for each `half` from `Least`
/// to below `Least * Rows`. That mixes only `Rows` rows with each other, which stay in registers.
template <unsigned Least, unsigned Rows>
SETJOIN_INLINE void swap_corners(bit_row* rows) {
  constexpr auto levels = static_cast<unsigned>(std::countr_zero(Rows));
  for (unsigned group = 0; group < 32 / Rows; ++group) {
    char* const first = reinterpret_cast<char*>(rows + group / Least * Least * Rows + group % Least);
    for (std::size_t byte = 0; byte < sizeof(bit_row); byte += sizeof(vec)) {
      vecs<Rows> held;
      SETJOIN_UNROLL(8)
      for (std::size_t i = 0; i < Rows; ++i) held[i] = load(first + i * Least * sizeof(bit_row) + byte);
      SETJOIN_UNROLL(3)
      for (unsigned level = 0; level != levels; ++level) {
        const unsigned apart = 1U << level;
        const unsigned half = apart * Least;
        const std::uint32_t low_halves = 0xffff'ffffU / ((1U << half) + 1);
        SETJOIN_UNROLL(8)
        for (unsigned upper = 0; upper < Rows; ++upper) {
          if ((upper & apart) != 0) continue;
          const vec change = (held[upper] >> half ^ held[upper + apart]) & low_halves;
          held[upper] ^= change << half;
          held[upper + apart] ^= change;
        }
      }
      SETJOIN_UNROLL(8)
      for (std::size_t i = 0; i < Rows; ++i) store(first + i * Least * sizeof(bit_row) + byte, held[i]);
    }
  }
}

SETJOIN_TARGET inline void transpose_bits(const void* const* from, bit_row* to) {
  // Word w of row 32 * l + i first goes to lane l of row 32 * w + i, which leaves squares of 32 bits to transpose.
  for (std::size_t i = 0; i < 32; ++i) {
    for (std::size_t corner = 0; corner < column_width * column_width / lanes; corner += lanes) {
      const std::size_t first_lane = corner % column_width;
      const std::size_t first_word = corner / column_width * lanes;
      vecs<lanes> square;
      SETJOIN_UNROLL(16)
      for (std::size_t l = 0; l < lanes; ++l)
        square[l] = load(static_cast<const char*>(from[32 * (first_lane + l) + i]) + 4 * first_word);
      transpose(square);
      SETJOIN_UNROLL(16)
      for (std::size_t w = 0; w < lanes; ++w)
        store(reinterpret_cast<char*>(to + 32 * (first_word + w) + i) + 4 * first_lane, square[w]);
    }
  }
  for (bit_row* rows = to; rows < to + tile_width; rows += 32) {
    swap_corners<8, 4>(rows);
    swap_corners<1, 8>(rows);
  }
}
