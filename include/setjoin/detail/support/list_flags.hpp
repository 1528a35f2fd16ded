// From an array of flags to the places of those that are set, with no branch on any of them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace setjoin::detail {

inline constexpr std::size_t flags_at_once = 8;

/// For each byte, the places of its set bits.
struct bit_places {
  std::uint32_t of[256][flags_at_once]{};  // NOLINT(*-c-arrays): a std::array is slow to fill at compile time

  constexpr bit_places() {
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (unsigned bit = 0, count = 0; bit < flags_at_once; ++bit) {
        of[byte][count] = bit;
        count += byte >> bit & 1;
      }
    }
  }
};

/// Each flag is 0 or 1, and their number is a multiple of `flags_at_once`. No more are set than `out` has room for.
/// Returns how many are.
inline std::size_t list_flags(std::span<const std::uint8_t> flags, std::span<std::uint32_t> out) noexcept {
  alignas(32) static constexpr bit_places places;
  // A product with these has the eight flags in its top byte: as bits, or added up.
  constexpr std::uint64_t to_bits =
      std::endian::native == std::endian::little ? 0x0102'0408'1020'4080 : 0x8040'2010'0804'0201;
  constexpr std::uint64_t to_sum = 0x0101'0101'0101'0101;
  std::size_t count = 0;
  std::uint32_t first = 0;
  for (; first < flags.size() && count + flags_at_once <= out.size(); first += flags_at_once) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, flags.data() + first, sizeof eight);
    const std::uint32_t* const within = places.of[eight * to_bits >> 56];
#ifdef __GNUC__
    std::uint32_t __attribute__((vector_size(4 * flags_at_once))) listed;
    std::memcpy(&listed, within, sizeof listed);
    listed += first;
    std::memcpy(&out[count], &listed, sizeof listed);
#else
    for (std::size_t i = 0; i < flags_at_once; ++i) out[count + i] = first + within[i];
#endif
    count += static_cast<std::size_t>(eight * to_sum >> 56);
  }
  for (; first < flags.size() && count < out.size(); ++first) {
    out[count] = first;
    count += flags[first];
  }
  return count;
}

}  // namespace setjoin::detail
