// The kernels on the 128-bit vectors that every AArch64 CPU has.
#pragma once

#include "setjoin/detail/simd/kernel_support.hpp"

#ifdef SETJOIN_NEON_KERNELS
#include <arm_neon.h>

#define SETJOIN_TARGET

namespace setjoin::detail::neon {

inline constexpr isa which = isa::portable;
inline constexpr double row_cost = 4.2;  // Those of the portable kernels: no ARM CPU has been measured.
inline constexpr double signature_cost = 5.5;
inline constexpr std::size_t lanes = 4;
inline constexpr std::size_t strip_vectors = 2;
using vec = uint32x4_t;
using signed_vec = int32x4_t;

SETJOIN_INLINE unsigned mask_of(vec test) { return vaddvq_u32(test & vec{1, 2, 4, 8}); }

SETJOIN_INLINE unsigned equal_lanes(vec a, vec b) { return mask_of(vceqq_u32(a, b)); }
SETJOIN_INLINE unsigned at_most_lanes(vec a, vec b) {
  return mask_of(vcleq_s32(vreinterpretq_s32_u32(a), vreinterpretq_s32_u32(b)));
}
SETJOIN_INLINE int count_lanes(unsigned mask) { return std::popcount(mask); }
SETJOIN_INLINE bool is_full(vec value) { return vminvq_u32(value) == ~0U; }

SETJOIN_INLINE vec majority(vec a, vec b, vec c) { return vbslq_u32(b ^ c, a, b); }
SETJOIN_INLINE vec parity(vec a, vec b, vec c) { return a ^ (b ^ c); }

/// A count in each byte.
SETJOIN_INLINE vec tally_bits(vec value) { return vreinterpretq_u32_u8(vcntq_u8(vreinterpretq_u8_u32(value))); }
SETJOIN_INLINE vec scaled_total(vec tally) {
  return vpaddlq_u16(vpaddlq_u8(vreinterpretq_u8_u32(tally))) << slack_precision;
}

SETJOIN_INLINE vec zip_low(vec a, vec b) { return vzip1q_u32(a, b); }
SETJOIN_INLINE vec zip_high(vec a, vec b) { return vzip2q_u32(a, b); }

SETJOIN_INLINE void store_first(std::uint32_t* to, vec value, std::size_t count) {
  copy_first<lanes>(to, &value, count);
}

#include "kernels/all.inl"

}  // namespace setjoin::detail::neon

#undef SETJOIN_TARGET
#endif
