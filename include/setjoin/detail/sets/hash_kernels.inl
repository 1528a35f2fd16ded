// The hash kernels: for any CPU, for AVX2, and for AVX-512, which can multiply and compress 64-bit lanes.
#include <algorithm>

#include "setjoin/detail/simd/avx2_words.hpp"
#include "setjoin/detail/simd/cpu.hpp"

#ifdef SETJOIN_X86_KERNELS
#include <immintrin.h>
#endif

namespace setjoin::detail {

namespace portable_hashes {

inline std::uint64_t* flip_and_pick(std::span<const std::uint64_t> hashes, std::span<char> flags, std::uint64_t last,
                                    std::uint64_t* out) {
  std::size_t count = 0;
  SETJOIN_UNROLL(4)
  for (const std::uint64_t hash : hashes) {
    flags[static_cast<std::size_t>(hash >> 32) & (flags.size() - 1)] ^= 1;
    out[count] = hash;
    count += hash <= last ? 1 : 0;
  }
  return out + count;
}

inline std::size_t count_below(std::span<const std::int32_t> places, std::int32_t end) {
  std::uint32_t count = 0;
  for (const std::int32_t place : places) count += place < end ? 1U : 0U;
  return count;
}

inline std::uint64_t* pick_marked(std::span<const std::uint64_t> hashes, const std::int32_t* places,
                                  std::int32_t end_of_marked, std::int32_t end, std::uint64_t* out) {
  for (const std::uint64_t hash : hashes) {
    *out = marked_hash(hash, *places < end_of_marked);
    out += *places++ < end ? 1 : 0;
  }
  return out;
}

inline constexpr hash_kernels kernels{hash_if_ascending<std::uint32_t>, flip_and_pick, count_below, pick_marked};

}  // namespace portable_hashes

#ifdef SETJOIN_X86_KERNELS
#define SETJOIN_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))

/// Each leaves the last few values to the portable kernel.
namespace avx2_hashes {

using namespace avx2_words;

SETJOIN_TARGET SETJOIN_ALWAYS_INLINE __m128i load_narrow(const void* from) {
  return _mm_loadu_si128(static_cast<const __m128i*>(from));
}

SETJOIN_TARGET inline bool hash_if_ascending(std::span<const std::uint32_t> values, std::uint64_t* out) {
  __m256i rises = raw(~vec{});
  std::size_t at = 0;
  for (; at + lanes < values.size(); at += lanes) {
    const __m256i these = _mm256_cvtepu32_epi64(load_narrow(&values[at]));
    rises = _mm256_and_si256(rises, _mm256_cmpgt_epi64(_mm256_cvtepu32_epi64(load_narrow(&values[at + 1])), these));
    const vec low = wrap(_mm256_mul_epu32(these, raw(vec{} + hash_multiplier)));
    store(out + at, low + (wrap(_mm256_mul_epu32(these, raw(vec{} + (hash_multiplier >> 32)))) << 32));
  }
  return _mm256_movemask_epi8(rises) == -1 && detail::hash_if_ascending(values.subspan(at), out + at);
}

SETJOIN_TARGET inline std::uint64_t* flip_and_pick(std::span<const std::uint64_t> hashes, std::span<char> flags,
                                                   std::uint64_t last, std::uint64_t* out) {
  std::size_t at = 0;
  for (; at + lanes <= hashes.size(); at += lanes) {
    const vec these = load(&hashes[at]);
    SETJOIN_UNROLL(4)
    for (std::size_t lane = 0; lane < lanes; ++lane) flags[hashes[at + lane] >> 32 & (flags.size() - 1)] ^= 1;
    out = append(out, reinterpret_cast<vec>(these <= last), these);
  }
  return portable_hashes::flip_and_pick(hashes.subspan(at), flags, last, out);
}

SETJOIN_TARGET inline std::size_t count_below(std::span<const std::int32_t> places, std::int32_t end) {
  std::size_t count = 0;
  std::size_t at = 0;
  for (; at + 2 * lanes <= places.size(); at += 2 * lanes) {
    const __m256i below = _mm256_cmpgt_epi32(_mm256_set1_epi32(end), raw(load(&places[at])));
    count += static_cast<std::size_t>(
        __builtin_popcount(static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(below)))));
  }
  return count + portable_hashes::count_below(places.subspan(at), end);
}

SETJOIN_TARGET inline std::uint64_t* pick_marked(std::span<const std::uint64_t> hashes, const std::int32_t* places,
                                                 std::int32_t end_of_marked, std::int32_t end, std::uint64_t* out) {
  std::size_t at = 0;
  for (; at + lanes <= hashes.size(); at += lanes) {
    const __m256i place = _mm256_cvtepi32_epi64(load_narrow(places + at));
    const vec hash = load(&hashes[at]);
    const vec marks = wrap(_mm256_cmpgt_epi64(_mm256_set1_epi64x(end_of_marked), place)) >> 63;
    out = append(out, wrap(_mm256_cmpgt_epi64(_mm256_set1_epi64x(end), place)),
                 ((hash ^ hash >> 32) * hash_multiplier & ~std::uint64_t{1}) | marks);  // As marked_hash.
  }
  return portable_hashes::pick_marked(hashes.subspan(at), places + at, end_of_marked, end, out);
}

inline constexpr hash_kernels kernels{hash_if_ascending, flip_and_pick, count_below, pick_marked};

}  // namespace avx2_hashes

#undef SETJOIN_TARGET
#define SETJOIN_TARGET __attribute__((target("bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl")))

namespace avx512_hashes {

inline constexpr std::size_t lanes = hash_kernels::spare;
using vec = std::uint64_t __attribute__((vector_size(64)));

SETJOIN_TARGET SETJOIN_ALWAYS_INLINE __m512i raw(vec value) { return reinterpret_cast<__m512i>(value); }
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE vec wrap(__m512i value) { return reinterpret_cast<vec>(value); }

/// The lanes that hold any of the `left` values that are still to come.
template <class Mask>
SETJOIN_TARGET SETJOIN_ALWAYS_INLINE Mask used_lanes(std::size_t left) {
  return static_cast<Mask>(_bzhi_u32(0xffff, static_cast<unsigned>(std::min(left, 2 * lanes))));
}

SETJOIN_TARGET SETJOIN_ALWAYS_INLINE std::uint64_t* append(std::uint64_t* out, __mmask8 chosen, vec values) {
  _mm512_storeu_si512(out, _mm512_maskz_compress_epi64(chosen, raw(values)));
  return out + __builtin_popcount(chosen);
}

SETJOIN_TARGET inline bool hash_if_ascending(std::span<const std::uint32_t> values, std::uint64_t* out) {
  for (std::size_t at = 0; at < values.size(); at += lanes) {
    const std::uint32_t* const first = values.data() + at;
    const __m256i these = _mm256_maskz_loadu_epi32(used_lanes<__mmask8>(values.size() - at), first);
    const auto are_followed = used_lanes<__mmask8>(values.size() - at - 1);
    if (_mm256_mask_cmpge_epu32_mask(are_followed, these, _mm256_maskz_loadu_epi32(are_followed, first + 1)) != 0)
      return false;
    _mm512_storeu_si512(out + at, raw(wrap(_mm512_maskz_cvtepu32_epi64(0xff, these)) * hash_multiplier));
  }
  return true;
}

SETJOIN_TARGET inline std::uint64_t* flip_and_pick(std::span<const std::uint64_t> hashes, std::span<char> flags,
                                                   std::uint64_t last, std::uint64_t* out) {
  SETJOIN_UNROLL(4)
  for (const std::uint64_t hash : hashes) flags[static_cast<std::size_t>(hash >> 32) & (flags.size() - 1)] ^= 1;
  for (std::size_t at = 0; at < hashes.size(); at += lanes) {
    const auto used = used_lanes<__mmask8>(hashes.size() - at);
    const __m512i these = _mm512_maskz_loadu_epi64(used, &hashes[at]);
    out = append(out, _mm512_mask_cmple_epu64_mask(used, these, raw(vec{} + last)), wrap(these));
  }
  return out;
}

SETJOIN_TARGET inline std::size_t count_below(std::span<const std::int32_t> places, std::int32_t end) {
  std::size_t count = 0;
  for (std::size_t at = 0; at < places.size(); at += 2 * lanes) {
    const auto used = used_lanes<__mmask16>(places.size() - at);
    const __m512i these = _mm512_maskz_loadu_epi32(used, &places[at]);
    count +=
        static_cast<std::size_t>(__builtin_popcount(_mm512_mask_cmplt_epi32_mask(used, these, _mm512_set1_epi32(end))));
  }
  return count;
}

SETJOIN_TARGET inline std::uint64_t* pick_marked(std::span<const std::uint64_t> hashes, const std::int32_t* places,
                                                 std::int32_t end_of_marked, std::int32_t end, std::uint64_t* out) {
  for (std::size_t at = 0; at < hashes.size(); at += lanes) {
    const auto used = used_lanes<__mmask8>(hashes.size() - at);
    const __m256i place = _mm256_maskz_loadu_epi32(used, places + at);
    const vec hash = wrap(_mm512_maskz_loadu_epi64(used, &hashes[at]));
    const vec marks =
        wrap(_mm512_maskz_set1_epi64(_mm256_cmplt_epi32_mask(place, _mm256_set1_epi32(end_of_marked)), 1));
    out = append(out, _mm256_mask_cmplt_epi32_mask(used, place, _mm256_set1_epi32(end)),
                 ((hash ^ hash >> 32) * hash_multiplier & ~std::uint64_t{1}) | marks);  // As marked_hash.
  }
  return out;
}

inline constexpr hash_kernels kernels{hash_if_ascending, flip_and_pick, count_below, pick_marked};

}  // namespace avx512_hashes

#undef SETJOIN_TARGET
#endif

SETJOIN_ENGINE const hash_kernels& hash_kernels_for_cpu() noexcept {
#ifdef SETJOIN_X86_KERNELS
  if (this_cpu().avx512) return avx512_hashes::kernels;
  if (this_cpu().avx2) return avx2_hashes::kernels;
#endif
  return portable_hashes::kernels;
}

}  // namespace setjoin::detail
