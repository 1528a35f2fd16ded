// Testing text many bytes at a time.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "setjoin/detail/support/compiler.hpp"

namespace setjoin::detail {

/// Text is *padded* if this many bytes past its end are readable, whatever they hold.
inline constexpr std::size_t padding_bytes = 64;

constexpr bool is_ascii(char byte) noexcept { return static_cast<unsigned char>(byte) < 0x80; }

/// Without a branch, so that loops over it are vectorised.
constexpr bool is_between(char byte, char first, char last) noexcept {
  return static_cast<unsigned char>(byte - first) <= static_cast<unsigned char>(last - first);
}

constexpr bool is_ascii_space(char byte) noexcept { return (byte == ' ') != is_between(byte, '\t', '\r'); }
constexpr bool is_digit(char byte) noexcept { return is_between(byte, '0', '9'); }
constexpr char ascii_lower(char byte) noexcept { return static_cast<char>(byte | is_between(byte, 'A', 'Z') << 5); }

/// In UTF-8, any byte of a character but its first.
constexpr bool is_continuation(char byte) noexcept { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

/// Without ASCII white space at either end.
constexpr std::string_view trimmed(std::string_view text) noexcept {
  while (!text.empty() && is_ascii_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_ascii_space(text.back())) text.remove_suffix(1);
  return text;
}

inline constexpr std::uint64_t each_byte = 0x0101'0101'0101'0101;

/// Without a flag for the CPU, std::popcount is a call into the compiler's library.
constexpr std::uint32_t count_bits(std::uint64_t bits) noexcept {
  bits -= bits >> 1 & each_byte * 0x55;
  bits = (bits & each_byte * 0x33) + (bits >> 2 & each_byte * 0x33);
  return static_cast<std::uint32_t>(((bits + (bits >> 4)) & each_byte * 0x0F) * each_byte >> 56);
}

/// Eight bytes, the first lowest.
SETJOIN_ALWAYS_INLINE std::uint64_t load_bytes(const char* bytes) noexcept {
  std::uint64_t packed = 0;
  if constexpr (std::endian::native == std::endian::little) {
    std::memcpy(&packed, bytes, sizeof packed);
  } else {
    for (std::size_t at = sizeof packed; at-- > 0;) packed = packed << 8 | static_cast<unsigned char>(bytes[at]);
  }
  return packed;
}

/// Only the first `count` of those eight.
SETJOIN_ALWAYS_INLINE std::uint64_t load_first_bytes(const char* bytes, std::size_t count) noexcept {
  static constexpr std::array<unsigned char, 16> masks{255, 255, 255, 255, 255, 255, 255, 255};
  return load_bytes(bytes) & load_bytes(reinterpret_cast<const char*>(&masks[8 - count]));
}

/// The number of bytes before the first that is not ASCII.
inline std::size_t ascii_length(std::string_view text) noexcept {
  std::size_t at = 0;
  for (; at + 32 <= text.size(); at += 32) {
    const char* const bytes = text.data() + at;
    const std::uint64_t any =
        load_bytes(bytes) | load_bytes(bytes + 8) | load_bytes(bytes + 16) | load_bytes(bytes + 24);
    if ((any & each_byte * 0x80) != 0) break;
  }
  while (at + 8 <= text.size() && (load_bytes(text.data() + at) & each_byte * 0x80) == 0) at += 8;
  while (at < text.size() && is_ascii(text[at])) ++at;
  return at;
}

inline bool is_ascii(std::string_view text) noexcept { return ascii_length(text) == text.size(); }

/// A bit for each of the `padding_bytes` at `bytes`, set if it passes `test`. Compilers vectorise the first loop.
template <class Test>
SETJOIN_ALWAYS_INLINE std::uint64_t bytes_where(const char* bytes, Test test) noexcept {
  std::array<char, padding_bytes> passes;
  for (std::size_t at = 0; at < passes.size(); ++at) passes[at] = static_cast<char>(test(bytes[at]) ? -1 : 0);
  std::uint64_t bits = 0;
#if defined(__x86_64__) && defined(__GNUC__)
  SETJOIN_UNROLL(4)
  for (std::size_t at = 0; at < passes.size(); at += 16) {
    char __attribute__((vector_size(16))) sixteen;
    std::memcpy(&sixteen, &passes[at], sizeof sixteen);
    bits |= static_cast<std::uint64_t>(__builtin_ia32_pmovmskb128(sixteen)) << at;  // Every x86-64 CPU has this.
  }
#else
  constexpr std::uint64_t gather_in_top_byte = 0x0102'0408'1020'4080;
  SETJOIN_UNROLL(8)
  for (std::size_t at = 0; at < passes.size(); at += 8)
    bits |= ((load_bytes(&passes[at]) & each_byte) * gather_in_top_byte >> 56) << at;
#endif
  return bits;
}

/// Turns a byte for each bit, which is 0 or 1, into words of bits, and clears the bytes. To set or flip bits at random
/// is much faster so, as a change to one seldom has to wait for the last.
SETJOIN_NEVER_INLINE inline void take_bits(char* flags, std::size_t words, std::uint64_t* out) noexcept {
  for (std::size_t word = 0; word < words; ++word, flags += padding_bytes) {
    out[word] = bytes_where(flags, [](char flag) { return flag > 0; });
    std::memset(flags, 0, padding_bytes);
  }
}

}  // namespace setjoin::detail
