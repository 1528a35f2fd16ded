// The kernels on 512-bit vectors.
#pragma once

#include "setjoin/detail/simd/kernel_support.hpp"

#ifdef SETJOIN_X86_KERNELS
#define SETJOIN_AVX512 "avx2,bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl"
#define SETJOIN_TARGET __attribute__((target(SETJOIN_AVX512)))

namespace setjoin::detail::avx512 {

inline constexpr isa which = isa::avx512;
inline constexpr double row_cost = 1;
inline constexpr double signature_cost = 1.5;
inline constexpr std::size_t lanes = 16;
inline constexpr std::size_t strip_vectors = 1;
using vec = std::uint32_t __attribute__((vector_size(64)));
using signed_vec = std::int32_t __attribute__((vector_size(64)));

SETJOIN_INLINE __m512i raw(vec value) { return reinterpret_cast<__m512i>(value); }
SETJOIN_INLINE vec wrap(__m512i value) { return reinterpret_cast<vec>(value); }

SETJOIN_INLINE unsigned equal_lanes(vec a, vec b) { return _mm512_cmpeq_epi32_mask(raw(a), raw(b)); }
SETJOIN_INLINE unsigned at_most_lanes(vec a, vec b) { return _mm512_cmple_epi32_mask(raw(a), raw(b)); }
SETJOIN_INLINE int count_lanes(unsigned mask) { return __builtin_popcount(mask); }
SETJOIN_INLINE bool is_full(vec value) { return _mm512_cmpneq_epi32_mask(raw(value), _mm512_set1_epi32(-1)) == 0; }

// The constants are the two functions' truth tables.
SETJOIN_INLINE vec majority(vec a, vec b, vec c) {
  return wrap(_mm512_ternarylogic_epi32(raw(a), raw(b), raw(c), 0xe8));
}
SETJOIN_INLINE vec parity(vec a, vec b, vec c) { return wrap(_mm512_ternarylogic_epi32(raw(a), raw(b), raw(c), 0x96)); }

/// A count in each byte, looked up for each nibble as with AVX2.
SETJOIN_INLINE vec tally_bits(vec value) {
  const __m512i bits_in = _mm512_set4_epi32(0x0403'0302, 0x0302'0201, 0x0302'0201, 0x0201'0100);
  constexpr std::uint32_t nibbles = 0x0f0f'0f0f;
  return wrap(_mm512_shuffle_epi8(bits_in, raw(value & nibbles))) +
         wrap(_mm512_shuffle_epi8(bits_in, raw((value >> 4) & nibbles)));
}
SETJOIN_INLINE vec scaled_total(vec tally) {
  const __m512i in_halves = _mm512_maddubs_epi16(raw(tally), _mm512_set1_epi8(1));
  return wrap(_mm512_madd_epi16(in_halves, _mm512_set1_epi16(1 << slack_precision)));
}

SETJOIN_INLINE vec zip_low(vec a, vec b) {
  const vec from{0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
  return wrap(_mm512_permutex2var_epi32(raw(a), raw(from), raw(b)));
}
SETJOIN_INLINE vec zip_high(vec a, vec b) {
  const vec from{8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31};
  return wrap(_mm512_permutex2var_epi32(raw(a), raw(from), raw(b)));
}

SETJOIN_INLINE void store_first(std::uint32_t* to, vec value, std::size_t count) {
  _mm512_mask_storeu_epi32(to, static_cast<__mmask16>((1U << count) - 1), raw(value));
}

#include "kernels/all.inl"

#undef SETJOIN_TARGET
#define SETJOIN_TARGET __attribute__((target(SETJOIN_AVX512 ",avx512vpopcntdq")))

// From Ice Lake and Zen 4 on, one instruction counts each lane's bits. Only the signature kernel gains from it.
namespace with_popcount {

SETJOIN_INLINE vec tally_bits(vec value) { return wrap(_mm512_popcnt_epi32(raw(value))); }
SETJOIN_INLINE vec scaled_total(vec tally) { return tally << slack_precision; }

#include "kernels/signatures.inl"

inline constexpr kernel_table kernels = [] {
  kernel_table table = avx512::kernels;
  table.signature_cost = 1;
  table.scan_signatures = scan_signatures;
  return table;
}();

}  // namespace with_popcount
}  // namespace setjoin::detail::avx512

#undef SETJOIN_TARGET
#undef SETJOIN_AVX512
#endif
