// Included once in each instruction set's namespace, after that has defined:
//
//   SETJOIN_TARGET               the attribute of every function here. A lambda would not inherit it, so there are none
//   which, row_cost, signature_cost   as in kernel_table
//   vec, signed_vec, lanes       vectors of that many 32-bit integers, with the built-in operators
//   strip_vectors                how many vectors of a bit row are added together: 1 or 2
//   equal_lanes, at_most_lanes   comparisons, the second signed, that give a mask with a bit for each lane
//   count_lanes, is_full         the bits in such a mask; whether every bit of a vector is set
//   majority, parity             the carry and the sum of three bits
//   tally_bits, scaled_total     a count of each lane's bits that can be added up; the sum in units of slack
//   zip_low, zip_high            the lower or upper halves of two vectors, interleaved
//   store_first                  a store of the first few lanes

SETJOIN_INLINE vec load(const void* from) {
  vec value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

SETJOIN_INLINE void store(void* to, vec value) { std::memcpy(to, &value, sizeof value); }

/// The lower 16 bits of each lane.
SETJOIN_INLINE void store_halves(std::uint16_t* to, vec value) {
#ifdef __GNUC__
  using halves = std::uint16_t __attribute__((vector_size(sizeof(vec) / 2)));
  const halves narrow = __builtin_convertvector(value, halves);
  std::memcpy(to, &narrow, sizeof narrow);
#else
  *to = static_cast<std::uint16_t>(value);
#endif
}

SETJOIN_INLINE vec broadcast(std::uint32_t value) { return vec{} + value; }

SETJOIN_INLINE vec unsigned_max(vec a, vec b) { return a < b ? b : a; }

// Signed, because the oldest instruction sets compare no other way.
SETJOIN_INLINE vec signed_min(vec a, vec b) {
  const auto x = __builtin_bit_cast(signed_vec, a);
  const auto y = __builtin_bit_cast(signed_vec, b);
  return __builtin_bit_cast(vec, x < y ? x : y);
}

SETJOIN_INLINE vec signed_max(vec a, vec b) {
  const auto x = __builtin_bit_cast(signed_vec, a);
  const auto y = __builtin_bit_cast(signed_vec, b);
  return __builtin_bit_cast(vec, x < y ? y : x);
}

/// A std::array would drop vec's attributes.
template <std::size_t Count>
using vecs = vec[Count];

SETJOIN_INLINE void transpose(vecs<lanes>& square) {
  constexpr auto rounds = static_cast<std::size_t>(std::countr_zero(lanes));
  SETJOIN_UNROLL(4)
  for (std::size_t round = 0; round != rounds; ++round) {
    vecs<lanes> zipped;
    SETJOIN_UNROLL(8)
    for (std::size_t i = 0; i != lanes / 2; ++i) {
      zipped[2 * i] = zip_low(square[i], square[i + lanes / 2]);
      zipped[2 * i + 1] = zip_high(square[i], square[i + lanes / 2]);
    }
    SETJOIN_UNROLL(16)
    for (std::size_t i = 0; i < lanes; ++i) square[i] = zipped[i];
  }
}

#include "bit_planes.inl"
#include "bit_squares.inl"
#include "intersect.inl"
#include "queries.inl"
#include "signatures.inl"
#include "sort.inl"

inline constexpr kernel_table kernels{which,         row_cost,        signature_cost,  largest,
                                      sort_columns,  scan_signatures, verify,          number_rows,
                                      next_survivor, add_shared_bits, folded_distance, transpose_bits};
inline constexpr query_kernel_table query_kernels{path_distances, next_tile};
