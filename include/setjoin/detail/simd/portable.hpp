// The kernels for any CPU. GCC and Clang turn their generic vectors into what the target has, such as SSE2.
#pragma once

#include "setjoin/detail/simd/kernel_support.hpp"

#ifndef SETJOIN_NEON_KERNELS
#define SETJOIN_TARGET

namespace setjoin::detail::portable {

inline constexpr isa which = isa::portable;
inline constexpr double row_cost = 4.2;
inline constexpr double signature_cost = 5.5;
inline constexpr std::size_t strip_vectors = 1;

#ifdef __GNUC__
inline constexpr std::size_t lanes = 4;
using vec = std::uint32_t __attribute__((vector_size(16)));
using signed_vec = std::int32_t __attribute__((vector_size(16)));

SETJOIN_INLINE unsigned mask_of(signed_vec test) {
#ifdef SETJOIN_X86_KERNELS
  return static_cast<unsigned>(_mm_movemask_ps(reinterpret_cast<__m128>(test)));  // Every x86-64 CPU has this.
#else
  const signed_vec bits = test & signed_vec{1, 2, 4, 8};
  return static_cast<unsigned>(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}
SETJOIN_INLINE vec zip_low(vec a, vec b) { return vec{a[0], b[0], a[1], b[1]}; }
SETJOIN_INLINE vec zip_high(vec a, vec b) { return vec{a[2], b[2], a[3], b[3]}; }
#else
inline constexpr std::size_t lanes = 1;
using vec = std::uint32_t;
using signed_vec = std::int32_t;

SETJOIN_INLINE unsigned mask_of(bool test) { return test ? 1 : 0; }
SETJOIN_INLINE vec zip_low(vec a, vec /*b*/) { return a; }
SETJOIN_INLINE vec zip_high(vec /*a*/, vec b) { return b; }
#endif

inline constexpr unsigned all_lanes = (1U << lanes) - 1;

SETJOIN_INLINE unsigned equal_lanes(vec a, vec b) { return mask_of(a == b); }
SETJOIN_INLINE unsigned at_most_lanes(vec a, vec b) {
  return mask_of(__builtin_bit_cast(signed_vec, a) > __builtin_bit_cast(signed_vec, b)) ^ all_lanes;
}
SETJOIN_INLINE int count_lanes(unsigned mask) {
  constexpr std::uint64_t bits_in_nibble = 0x4332'3221'3221'2110;
  return static_cast<int>(bits_in_nibble >> (4 * mask) & 0xf);
}
SETJOIN_INLINE bool is_full(vec value) { return equal_lanes(~value, vec{}) == all_lanes; }

SETJOIN_INLINE vec majority(vec a, vec b, vec c) { return (b & c) | (a & (b ^ c)); }
SETJOIN_INLINE vec parity(vec a, vec b, vec c) { return a ^ (b ^ c); }

/// A count in each byte, by adding neighbouring bits, then pairs, then nibbles.
SETJOIN_INLINE vec tally_bits(vec value) {
  value -= (value >> 1) & 0x5555'5555U;
  value = (value & 0x3333'3333U) + ((value >> 2) & 0x3333'3333U);
  return (value + (value >> 4)) & 0x0f0f'0f0fU;
}
SETJOIN_INLINE vec scaled_total(vec tally) {
  const vec in_halves = (tally & 0x00ff'00ffU) + ((tally >> 8) & 0x00ff'00ffU);
  return (in_halves + (in_halves << 16)) >> 16 << slack_precision;
}

SETJOIN_INLINE void store_first(std::uint32_t* to, vec value, std::size_t count) {
  copy_first<lanes>(to, &value, count);
}

#include "kernels/all.inl"

}  // namespace setjoin::detail::portable

#undef SETJOIN_TARGET
#endif
