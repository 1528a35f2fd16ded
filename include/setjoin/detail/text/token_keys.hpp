// The two kinds of token that are numbered by first_occurrences.hpp.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/support/integer_hash.hpp"
#include "setjoin/detail/text/token_encoder.hpp"

namespace setjoin::detail {

struct wide_keys {
  std::span<const std::uint64_t> values;

  [[nodiscard]] std::size_t size() const noexcept { return values.size(); }
  [[nodiscard]] bool equal(std::size_t a, std::size_t b) const noexcept { return values[a] == values[b]; }
  [[nodiscard]] const void* address(std::size_t at) const noexcept { return values.data() + at; }

  template <class Visit>
  SETJOIN_ALWAYS_INLINE void for_each_hash(std::size_t first, std::size_t end, Visit visit) const {
    const std::uint64_t* const all = values.data();
    for (std::size_t at = first; at < end; ++at) visit(at, scrambled(all[at]));
  }
};

/// A shingle starts at each position that `length` words of one run follow. Its text is never put together.
struct shingle_keys {
  std::span<const std::uint32_t> words;
  std::size_t length;

  [[nodiscard]] std::size_t size() const noexcept { return words.size(); }
  [[nodiscard]] const void* address(std::size_t at) const noexcept { return words.data() + at; }

  /// Keys are compared only where their hashes agree, so they seldom differ.
  [[nodiscard]] bool equal(std::size_t a, std::size_t b) const noexcept {
    std::size_t same = 0;
    while (same < length && words[a + same] == words[b + same]) ++same;
    return same == length;
  }

  /// The hash is Karp and Rabin's: a polynomial in the words, which takes one in and one out at each step.
  template <class Visit>
  SETJOIN_ALWAYS_INLINE void for_each_hash(std::size_t first, std::size_t end, Visit visit) const {
    std::uint64_t weight_of_oldest = 1;
    for (std::size_t i = 1; i < length; ++i) weight_of_oldest *= hash_multiplier;
    const std::uint32_t* const all = words.data();
    std::uint64_t sum = 0;
    for (std::size_t start = first, next = first, stop = std::min(end + length - 1, size()); next < stop;) {
      const std::uint32_t word = all[next++];
      sum = sum * hash_multiplier + word;
      if (word == token_code::end_of_run) {
        sum = 0;
        start = next;
      } else if (next - start == length) {
        visit(start, scrambled(sum));
        sum -= weight_of_oldest * all[start++];
      }
    }
  }
};

}  // namespace setjoin::detail
