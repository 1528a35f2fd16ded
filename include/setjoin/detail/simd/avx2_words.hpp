// Four 64-bit words at a time, for the AVX2 kernels of text and of hashes.
#pragma once

#include "setjoin/detail/simd/cpu.hpp"

#ifdef SETJOIN_X86_KERNELS
#include <immintrin.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/support/compiler.hpp"

#define SETJOIN_TARGET __attribute__((target("avx2,popcnt")))

namespace setjoin::detail::avx2_words {

inline constexpr std::size_t lanes = 4;
using vec = std::uint64_t __attribute__((vector_size(32)));

SETJOIN_TARGET SETJOIN_ALWAYS_INLINE __m256i raw(vec value) { return reinterpret_cast<__m256i>(value); }
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE vec wrap(__m256i value) { return reinterpret_cast<vec>(value); }
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE vec load(const void* from) {
  return wrap(_mm256_loadu_si256(static_cast<const __m256i*>(from)));
}
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE void store(void* to, vec value) {
  _mm256_storeu_si256(static_cast<__m256i*>(to), raw(value));
}

/// For each mask of eight bits, the positions of its 1s, a byte each from the lowest.
inline constexpr std::array<std::uint64_t, 256> positions_of_mask = [] {
  std::array<std::uint64_t, 256> positions{};
  for (std::size_t mask = 1; mask < positions.size(); ++mask)
    positions[mask] = (positions[mask / 2] + 0x0101'0101'0101'0101) << (mask % 2 * 8);
  return positions;
}();

/// Writes the values whose lanes in `chosen` are all 1s, and returns their end. It may write a whole vector.
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE std::uint64_t* append(std::uint64_t* out, vec chosen, vec values) {
  const auto halves = static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(raw(chosen))));
  const __m256i order = _mm256_cvtepu8_epi32(_mm_loadu_si64(&positions_of_mask[halves]));
  store(out, wrap(_mm256_permutevar8x32_epi32(raw(values), order)));
  return out + __builtin_popcountll(halves) / 2;
}

}  // namespace setjoin::detail::avx2_words

#undef SETJOIN_TARGET
#endif
