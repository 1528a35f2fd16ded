// A set's signature: the XOR of one bit for each token.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "setjoin/detail/simd/kernel_table.hpp"

namespace setjoin::detail {

/// Calls `visit` with `words` as a constant.
template <class Visit>
void with_words(std::size_t words, Visit visit) {
  switch (words) {
    case 1:
      return visit(std::integral_constant<std::size_t, 1>{});
    case 2:
      return visit(std::integral_constant<std::size_t, 2>{});
    case 4:
      return visit(std::integral_constant<std::size_t, 4>{});
    default:
      return visit(std::integral_constant<std::size_t, most_signature_words>{});
  }
}

/// A token's bit is its rank modulo the width. The frequent tokens, which end every set, thus get different bits.
template <std::size_t Words>
class signature {
 public:
  void flip(std::uint32_t token) noexcept {
    const std::uint64_t bit = std::uint64_t{1} << token % std::min<std::size_t>(64, 32 * Words);
    if constexpr (Words == 4) {  // Without an index, which would put the parts in memory.
      const std::uint64_t upper = bit * (token / 64 % 2);
      parts_ = {parts_[0] ^ bit ^ upper, parts_[1] ^ upper};
    } else {
      parts_[token / 64 % parts_.size()] ^= bit;
    }
  }

  /// A token may flip as many bits as it weighs. They are scattered, or those of neighbouring ranks would cancel out.
  void flip(std::uint32_t token, std::uint32_t weight) noexcept {
    constexpr std::uint32_t golden_ratio = 0x9e37'79b9;
    const std::uint32_t hash = token * golden_ratio;
    const std::uint64_t bits = std::rotl(~0U >> (32 - std::min(weight, 16U)), static_cast<int>(hash >> 24));
    const std::size_t word = (hash >> 29) % Words;
    parts_[word / 2] ^= bits << (word % 2 * 32);
  }

  [[nodiscard]] std::uint32_t word(std::size_t index) const noexcept {
    return static_cast<std::uint32_t>(parts_[index / 2] >> (index % 2 * 32));
  }

  /// The bits that would be set in a signature of only `words` words.
  [[nodiscard]] std::size_t bits_when_folded(std::size_t words) const noexcept {
    std::size_t count = 0;
    for (std::size_t first = 0; first < words; ++first) {
      std::uint32_t folded = 0;
      for (std::size_t index = first; index < Words; index += words) folded ^= word(index);
      count += static_cast<std::size_t>(std::popcount(folded));
    }
    return count;
  }

 private:
  std::array<std::uint64_t, (Words + 1) / 2> parts_{};
};

}  // namespace setjoin::detail
