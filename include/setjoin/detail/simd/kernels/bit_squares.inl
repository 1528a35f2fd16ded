// Transposing a square of bits, as wide as a tile.

/// Swaps two corners of each square of twice `half` bits a side, in each lane of 32 rows.
SETJOIN_INLINE void swap_corners(bit_row* rows, unsigned half, std::uint32_t low_halves) {
  for (unsigned upper = 0; upper < 32; upper = (upper + half + 1) & ~half) {
    for (std::size_t byte = 0; byte < sizeof(bit_row); byte += sizeof(vec)) {
      char* const a = reinterpret_cast<char*>(rows + upper) + byte;
      char* const b = a + half * sizeof(bit_row);
      const vec change = (load(a) >> half ^ load(b)) & low_halves;
      store(a, load(a) ^ change << half);
      store(b, load(b) ^ change);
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
    std::uint32_t low_halves = 0xffff;
    for (unsigned half = 16; half > 0; half /= 2, low_halves ^= low_halves << half)
      swap_corners(rows, half, low_halves);
  }
}
