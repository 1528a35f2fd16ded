// A list that allocates only once it is long, for a query takes little more time than a few allocations do.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

template <class T, std::size_t Few>
class small_list {
 public:
  small_list() {}  // NOLINT(modernize-use-equals-default): that would let `few_` be zeroed

  /// With no branch on `is_wanted`, while the list is short.
  void push_back_if(bool is_wanted, T value) {
    if (size_ < Few) {
      few_[size_] = value;
    } else if (is_wanted) {
      if (size_ == Few) spill();
      many_.push_back(value);
    }
    size_ += is_wanted ? 1 : 0;
  }

  [[nodiscard]] std::span<const T> span() const noexcept { return {size_ > Few ? many_.data() : few_.data(), size_}; }

 private:
  SETJOIN_NEVER_INLINE void spill() {
    many_.reserve(8 * Few);
    many_.truncate(std::copy(few_.begin(), few_.end(), many_.data()));
  }

  std::array<T, Few> few_;
  buffer<T> many_;
  std::size_t size_ = 0;
};

}  // namespace setjoin::detail
