// The kernels on 256-bit vectors.
#pragma once

#include "setjoin/detail/simd/kernel_support.hpp"

#ifdef SETJOIN_X86_KERNELS
#define SETJOIN_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))

namespace setjoin::detail::avx2 {

inline constexpr isa which = isa::avx2;
inline constexpr double row_cost = 2;
inline constexpr double signature_cost = 2.2;
inline constexpr std::size_t lanes = 8;
inline constexpr std::size_t strip_vectors = 2;  // So each cache line and each row's number is read only once.
using vec = std::uint32_t __attribute__((vector_size(32)));
using signed_vec = std::int32_t __attribute__((vector_size(32)));

SETJOIN_INLINE __m256i raw(vec value) { return reinterpret_cast<__m256i>(value); }
SETJOIN_INLINE vec wrap(__m256i value) { return reinterpret_cast<vec>(value); }
SETJOIN_INLINE unsigned mask_of(__m256i test) {
  return static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(test)));
}

SETJOIN_INLINE unsigned equal_lanes(vec a, vec b) { return mask_of(_mm256_cmpeq_epi32(raw(a), raw(b))); }
SETJOIN_INLINE unsigned at_most_lanes(vec a, vec b) { return mask_of(_mm256_cmpgt_epi32(raw(a), raw(b))) ^ 0xffU; }
SETJOIN_INLINE int count_lanes(unsigned mask) { return __builtin_popcount(mask); }
SETJOIN_INLINE bool is_full(vec value) { return _mm256_testc_si256(raw(value), _mm256_set1_epi32(-1)) != 0; }

SETJOIN_INLINE vec majority(vec a, vec b, vec c) { return (b & c) | (a & (b ^ c)); }
SETJOIN_INLINE vec parity(vec a, vec b, vec c) { return a ^ (b ^ c); }

/// A count in each byte, looked up for each nibble (Muła, Kurz and Lemire, 2018).
SETJOIN_INLINE vec tally_bits(vec value) {
  const __m256i bits_in = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  constexpr std::uint32_t nibbles = 0x0f0f'0f0f;
  return wrap(_mm256_shuffle_epi8(bits_in, raw(value & nibbles))) +
         wrap(_mm256_shuffle_epi8(bits_in, raw((value >> 4) & nibbles)));
}
SETJOIN_INLINE vec scaled_total(vec tally) {
  const __m256i in_halves = _mm256_maddubs_epi16(raw(tally), _mm256_set1_epi8(1));
  return wrap(_mm256_madd_epi16(in_halves, _mm256_set1_epi16(1 << slack_precision)));
}

SETJOIN_INLINE vec zip_low(vec a, vec b) {
  return wrap(
      _mm256_permute2x128_si256(_mm256_unpacklo_epi32(raw(a), raw(b)), _mm256_unpackhi_epi32(raw(a), raw(b)), 0x20));
}
SETJOIN_INLINE vec zip_high(vec a, vec b) {
  return wrap(
      _mm256_permute2x128_si256(_mm256_unpacklo_epi32(raw(a), raw(b)), _mm256_unpackhi_epi32(raw(a), raw(b)), 0x31));
}

SETJOIN_INLINE void store_first(std::uint32_t* to, vec value, std::size_t count) {
  copy_first<lanes>(to, &value, count);
}

#include "kernels/all.inl"

}  // namespace setjoin::detail::avx2

#undef SETJOIN_TARGET
#endif
