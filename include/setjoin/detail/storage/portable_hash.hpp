// The hashes that a saved index depends on. They are part of the file's format, so they never change.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "setjoin/detail/simd/cpu.hpp"
#include "setjoin/detail/support/compiler.hpp"

namespace setjoin::detail {

template <class Word>
SETJOIN_ALWAYS_INLINE Word read_little_endian(const char* bytes) noexcept {
  Word word = 0;
  if constexpr (std::endian::native == std::endian::little) {
    std::memcpy(&word, bytes, sizeof word);
  } else {
    for (std::size_t i = sizeof word; i-- > 0;) word = word << 8 | static_cast<unsigned char>(bytes[i]);
  }
  return word;
}

/// XXH64, by Yann Collet's specification.
class xxh64 {
 public:
  static constexpr std::size_t blocks_at_once = 4;

  static std::uint64_t of(std::string_view bytes, std::uint64_t seed = 0) noexcept {
    const char* at = bytes.data();
    const char* const end = at + bytes.size();
    std::uint64_t hash = (bytes.size() >= stripe ? of_stripes(at, end, seed) : seed + prime_5) + bytes.size();
    for (; end - at >= 8; at += 8) {
      hash = std::rotl(hash ^ step(0, read_little_endian<std::uint64_t>(at)), 27) * prime_1 + prime_4;
    }
    if (end - at >= 4) {
      hash = std::rotl(hash ^ read_little_endian<std::uint32_t>(at) * prime_1, 23) * prime_2 + prime_3;
      at += 4;
    }
    for (; at != end; ++at) hash = std::rotl(hash ^ static_cast<unsigned char>(*at) * prime_5, 11) * prime_1;
    return avalanche(hash);
  }

  /// The sum of the hashes of each `block` bytes, whose seeds count up from `seed`. `block` is a multiple of 32.
  static std::uint64_t sum_of_blocks(std::string_view bytes, std::size_t block, std::uint64_t seed) noexcept {
    std::uint64_t sum = 0;
#ifdef SETJOIN_X86_KERNELS
    for (; this_cpu().avx512 && bytes.size() >= blocks_at_once * block; seed += blocks_at_once) {
      sum += of_blocks_at_once(bytes, block, seed);
      bytes.remove_prefix(blocks_at_once * block);
    }
#endif
    for (std::size_t at = 0; at < bytes.size(); at += block) sum += of(bytes.substr(at, block), seed++);
    return sum;
  }

  /// Its last step, which alone serves to hash an integer.
  static constexpr std::uint64_t avalanche(std::uint64_t hash) noexcept {
    hash = (hash ^ hash >> 33) * prime_2;
    hash = (hash ^ hash >> 29) * prime_3;
    return hash ^ hash >> 32;
  }

 private:
  using lane_sums = std::array<std::uint64_t, 4>;

  static constexpr std::uint64_t prime_1 = 0x9e37'79b1'85eb'ca87;
  static constexpr std::uint64_t prime_2 = 0xc2b2'ae3d'27d4'eb4f;
  static constexpr std::uint64_t prime_3 = 0x1656'67b1'9e37'79f9;
  static constexpr std::uint64_t prime_4 = 0x85eb'ca77'c2b2'ae63;
  static constexpr std::uint64_t prime_5 = 0x27d4'eb2f'1656'67c5;
  static constexpr std::size_t stripe = 32;

  static constexpr std::uint64_t step(std::uint64_t sum, std::uint64_t word) noexcept {
    return std::rotl(sum + word * prime_2, 31) * prime_1;
  }

  static constexpr lane_sums first_sums(std::uint64_t seed) noexcept {
    return {seed + prime_1 + prime_2, seed + prime_2, seed, seed - prime_1};
  }

  static constexpr std::uint64_t merge(const lane_sums& sums) noexcept {
    std::uint64_t hash =
        std::rotl(sums[0], 1) + std::rotl(sums[1], 7) + std::rotl(sums[2], 12) + std::rotl(sums[3], 18);
    for (const std::uint64_t sum : sums) hash = (hash ^ step(0, sum)) * prime_1 + prime_4;
    return hash;
  }

  /// Moves `from` past the whole stripes.
  SETJOIN_NEVER_INLINE static std::uint64_t of_stripes(const char*& from, const char* end,
                                                       std::uint64_t seed) noexcept {
    lane_sums sums = first_sums(seed);
    const char* at = from;
    for (; static_cast<std::size_t>(end - at) >= stripe; at += stripe) {
      SETJOIN_UNROLL(4)
      for (std::size_t i = 0; i < 4; ++i) sums[i] = step(sums[i], read_little_endian<std::uint64_t>(at + 8 * i));
    }
    from = at;
    return merge(sums);
  }

#ifdef SETJOIN_X86_KERNELS
  /// A vector holds each block's sums, and the blocks hide each other's latency. Only AVX-512 multiplies 64-bit lanes.
  __attribute__((target("avx512f,avx512dq,avx512vl"))) static std::uint64_t of_blocks_at_once(
      std::string_view bytes, std::size_t block, std::uint64_t seed) noexcept {
    using lanes = std::uint64_t __attribute__((vector_size(stripe)));
    std::array<lane_sums, blocks_at_once> sums{};
    for (std::size_t i = 0; i < blocks_at_once; ++i) sums[i] = first_sums(seed + i);
    for (std::size_t at = 0; at < block; at += stripe) {
      SETJOIN_UNROLL(4)
      for (std::size_t i = 0; i < blocks_at_once; ++i) {
        lanes words;
        std::memcpy(&words, &bytes[i * block + at], stripe);
        const lanes sum = __builtin_bit_cast(lanes, sums[i]) + words * prime_2;
        sums[i] = __builtin_bit_cast(lane_sums, (sum << 31 | sum >> 33) * prime_1);
      }
    }
    std::uint64_t total = 0;
    for (const lane_sums& each : sums) total += avalanche(merge(each) + block);
    return total;
  }
#endif
};

}  // namespace setjoin::detail
