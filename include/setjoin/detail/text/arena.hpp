// Storage that grows without moving what it holds.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

template <class T>
class arena {
 public:
  /// A copy of `values`, which is padded, and lasts as long as the arena.
  std::span<const T> keep(std::span<const T> values) {
    if (values.empty()) return {};
    if (values.size() > room_) add_block(values.size());
    T* const copy = blocks_[block_count_ - 1].end() - padding_bytes - room_;
    room_ -= values.size();
    return {copy, std::copy(values.begin(), values.end(), copy)};
  }

 private:
  /// Each block is half as large as all before it together, so memory runs out before the blocks do.
  SETJOIN_NEVER_INLINE void add_block(std::size_t least) {
    constexpr std::size_t first_size = 1024;
    const std::size_t size = std::max({least, total_ / 2, first_size});
    blocks_.at(block_count_).reset(size + padding_bytes);
    ++block_count_;
    total_ += size;
    room_ = size;
  }

  std::array<buffer<T>, 64> blocks_;
  std::size_t block_count_ = 0;
  std::size_t total_ = 0;
  std::size_t room_ = 0;
};

}  // namespace setjoin::detail
