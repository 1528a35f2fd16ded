// Integers in as few bytes as they need: seven bits in each, the lowest first, and the top bit set in all but the last.
#pragma once

#include <cstddef>
#include <cstdint>

namespace setjoin::detail {

inline constexpr std::size_t longest_varint = 10;

/// Returns the end of what it wrote.
constexpr char* write_varint(std::uint64_t value, char* out) noexcept {
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<char>(value | 0x80);
  *out++ = static_cast<char>(value);
  return out;
}

/// Moves `in` past it. It trusts its input.
constexpr std::uint64_t read_varint(const char*& in) noexcept {
  std::uint64_t value = 0;
  for (unsigned shift = 0;; shift += 7) {
    const auto byte = static_cast<unsigned char>(*in++);
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
}

}  // namespace setjoin::detail
