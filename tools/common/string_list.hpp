#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "common/borrowed.hpp"

namespace setjoin::common {

/// Many strings in one buffer. A view of one lasts until the next change.
class string_list {
 public:
  void push_back(std::string_view text) {
    bytes_ += text;
    ends_.push_back(bytes_.size());
  }
  void clear() {
    bytes_.clear();
    ends_.clear();
  }

  std::size_t size() const { return ends_.size(); }
  bool empty() const { return ends_.empty(); }
  /// All of them, with nothing between.
  std::string_view all() const { return bytes_; }
  std::size_t total_bytes() const { return bytes_.size(); }
  std::string_view operator[](std::size_t i) const {
    const std::size_t start = i == 0 ? 0 : ends_[i - 1];
    return {bytes_.data() + start, ends_[i] - start};
  }

 private:
  std::string bytes_;
  buffer<std::size_t> ends_;
};

}  // namespace setjoin::common
