// One set of packed bits, as a range of the positions of its 1s, and the iterator over an array of such sets.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>

#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

struct packed_set {
  std::span<const std::uint8_t> bytes;

  class iterator {
   public:
    using iterator_concept = std::forward_iterator_tag;
    using iterator_category = std::input_iterator_tag;
    using value_type = std::uint32_t;
    using difference_type = std::ptrdiff_t;
    using reference = std::uint32_t;
    using pointer = void;

    iterator() = default;
    iterator(std::span<const std::uint8_t> all, std::size_t first) noexcept : bytes_(all) { seek(8 * first); }

    std::uint32_t operator*() const noexcept { return position_; }
    iterator& operator++() noexcept {
      seek(std::size_t{position_} + 1);
      return *this;
    }
    iterator operator++(int) noexcept {
      const iterator before = *this;
      ++*this;
      return before;
    }
    bool operator==(const iterator& other) const noexcept { return position_ == other.position_; }

   private:
    void seek(std::size_t bit) noexcept {
      for (unsigned ahead = 8; ahead == 8 && bit < 8 * bytes_.size(); bit = bit / 8 * 8 + ahead) {
        ahead = static_cast<unsigned>(std::countl_zero(static_cast<std::uint8_t>(bytes_[bit / 8] & 0xffU >> bit % 8)));
      }
      position_ = static_cast<std::uint32_t>(bit);
    }

    std::span<const std::uint8_t> bytes_;
    std::uint32_t position_ = 0;
  };

  [[nodiscard]] iterator begin() const noexcept { return {bytes, 0}; }
  [[nodiscard]] iterator end() const noexcept { return {bytes, bytes.size()}; }
  [[nodiscard]] bool empty() const noexcept { return begin() == end(); }

  /// The position that bit `bit` of the words stands for, when those are counted from the lowest.
  static constexpr std::size_t position_of(std::size_t bit) noexcept { return bit ^ 7; }

  /// Eight bytes, the first lowest. Those past the end are zeros.
  [[nodiscard]] SETJOIN_ALWAYS_INLINE std::uint64_t word(std::size_t index) const noexcept {
    if (8 * index + 8 <= bytes.size()) return load_bytes(reinterpret_cast<const char*>(bytes.data()) + 8 * index);
    std::uint64_t last = 0;
    for (std::size_t at = bytes.size(); at > 8 * index;) last = last << 8 | bytes[--at];
    return last;
  }

  /// Calls `visit(position)` for each 1, in no order. It is faster than the iterator.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t index = 0; 8 * index < bytes.size(); ++index) {
      for (std::uint64_t bits = word(index); bits != 0; bits &= bits - 1) {
        visit(static_cast<std::uint32_t>(position_of(64 * index + static_cast<unsigned>(std::countr_zero(bits)))));
      }
    }
  }
};

class packed_iterator {
 public:
  using iterator_concept = std::random_access_iterator_tag;
  using iterator_category = std::input_iterator_tag;
  using value_type = packed_set;
  using difference_type = std::ptrdiff_t;
  using reference = packed_set;
  using pointer = void;

  packed_iterator() = default;
  packed_iterator(const std::uint8_t* first, std::size_t width) noexcept : first_(first), width_(width) {}

  packed_set operator*() const noexcept { return {{first_ + static_cast<std::size_t>(at_) * width_, width_}}; }
  packed_set operator[](difference_type ahead) const noexcept { return *(*this + ahead); }

  packed_iterator& operator+=(difference_type ahead) noexcept {
    at_ += ahead;
    return *this;
  }
  packed_iterator& operator-=(difference_type back) noexcept { return *this += -back; }
  packed_iterator& operator++() noexcept { return *this += 1; }
  packed_iterator& operator--() noexcept { return *this -= 1; }
  packed_iterator operator++(int) noexcept { return ++*this - 1; }
  packed_iterator operator--(int) noexcept { return --*this + 1; }

  friend packed_iterator operator+(packed_iterator from, difference_type ahead) noexcept { return from += ahead; }
  friend packed_iterator operator+(difference_type ahead, packed_iterator from) noexcept { return from += ahead; }
  friend packed_iterator operator-(packed_iterator from, difference_type back) noexcept { return from -= back; }
  difference_type operator-(const packed_iterator& other) const noexcept { return at_ - other.at_; }
  bool operator==(const packed_iterator& other) const noexcept { return at_ == other.at_; }
  std::strong_ordering operator<=>(const packed_iterator& other) const noexcept { return at_ <=> other.at_; }

 private:
  const std::uint8_t* first_ = nullptr;
  std::size_t width_ = 0;
  difference_type at_ = 0;
};

}  // namespace setjoin::detail
