// Sets that are bits, such as molecules' fingerprints.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>

#include "setjoin/detail/sets/packed/packed_input.hpp"

namespace setjoin {

/// A collection over bytes, which must outlive it. Each set is the positions of the 1s in its own `bytes_per_set`
/// bytes, from the highest bit of the first, as `numpy.unpackbits` numbers them.
///
/// Joins and `best_matches` read the bits as they are, unless lists of the positions would be faster.
class packed_sets {
 public:
  /// A forward range of `std::uint32_t`. A vector of these is a collection too, and as fast.
  using value_type = detail::packed_set;
  using iterator = detail::packed_iterator;

  packed_sets() = default;

  /// Throws std::invalid_argument unless the bytes make whole sets, and std::length_error if a set has too many bits.
  packed_sets(std::span<const std::uint8_t> bytes, std::size_t bytes_per_set)
      : first_(bytes.data(), bytes_per_set),
        size_(bytes.empty() || bytes_per_set == 0 ? 0 : bytes.size() / bytes_per_set) {
    detail::check_limit(bytes_per_set, max_set_size / 8, "bytes in one packed set");
    if (size_ * bytes_per_set != bytes.size()) {
      throw std::invalid_argument("setjoin: the number of packed bytes is no multiple of the bytes for one set");
    }
  }

  packed_sets(std::span<const std::byte> bytes, std::size_t bytes_per_set)
      : packed_sets(std::span(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()), bytes_per_set) {}

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
  [[nodiscard]] iterator begin() const noexcept { return first_; }
  [[nodiscard]] iterator end() const noexcept { return first_ + static_cast<std::ptrdiff_t>(size_); }
  [[nodiscard]] value_type operator[](std::size_t position) const noexcept {
    return first_[static_cast<std::ptrdiff_t>(position)];
  }

 private:
  iterator first_;
  std::size_t size_ = 0;
};

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
