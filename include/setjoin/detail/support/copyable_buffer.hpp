// A buffer for the parts of an index that are copied with it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

template <class T>
class copyable_buffer : public buffer<T> {
 public:
  copyable_buffer() = default;
  copyable_buffer(const copyable_buffer& other) : buffer<T>() { append(other.span()); }
  copyable_buffer(copyable_buffer&&) noexcept = default;
  copyable_buffer& operator=(const copyable_buffer& other) {
    *this = copyable_buffer(other);
    return *this;
  }
  copyable_buffer& operator=(copyable_buffer&&) noexcept = default;
  ~copyable_buffer() = default;

  /// `values` are not this buffer's own.
  void append(std::span<const T> values) {
    this->reserve(this->size() + values.size());
    this->truncate(std::copy(values.begin(), values.end(), this->end()));
  }
};

}  // namespace setjoin::detail
