// A set of integers that knows each member's place in it.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/search.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

/// A bitmap with rank and select, of fewer than 2^32 members.
class ranked_bitmap {
 public:
  static constexpr std::size_t word_bits = 64;

  ranked_bitmap() = default;

  explicit ranked_bitmap(const buffer<std::uint64_t>& words) : blocks_(words.size()) {
    for (std::size_t at = 0; at < words.size(); ++at) {
      blocks_[at] = {words[at], size_};
      size_ += count_bits(words[at]);
    }
  }

  [[nodiscard]] std::uint32_t size() const noexcept { return size_; }

  /// The number of members below `value`, which lies within the words.
  [[nodiscard]] std::uint32_t rank(std::size_t value) const noexcept {
    const block& at = blocks_[value / word_bits];
    return at.before + count_bits(at.bits & ((std::uint64_t{1} << value % word_bits) - 1));
  }

  /// The member of that rank.
  [[nodiscard]] std::size_t select(std::uint32_t rank) const noexcept {
    const std::size_t at =
        first_where(std::size_t{1}, blocks_.size(), [&](std::size_t next) { return blocks_[next].before > rank; }) - 1;
    std::uint64_t bits = blocks_[at].bits;
    for (std::uint32_t skipped = blocks_[at].before; skipped < rank; ++skipped) bits &= bits - 1;
    return at * word_bits + static_cast<std::size_t>(std::countr_zero(bits));
  }

 private:
  struct block {
    std::uint64_t bits;
    std::uint32_t before;
  };

  buffer<block> blocks_;
  std::uint32_t size_ = 0;
};

}  // namespace setjoin::detail
