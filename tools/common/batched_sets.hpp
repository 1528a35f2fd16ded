// Sets that come a batch at a time, as the input range that setjoin::external reads.
#pragma once

#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <utility>

#include "common/record_sets.hpp"

namespace setjoin::common {

class batched_sets {
 public:
  /// Gives the next batch, which lasts until the next call, or nothing at the end.
  using batch_source = std::function<std::optional<text_sets>()>;

  class iterator {
   public:
    using value_type = token_range;
    using difference_type = std::ptrdiff_t;

    explicit iterator(batched_sets& sets) : sets_(&sets) {}

    const token_range& operator*() const { return sets_->left_.front(); }
    iterator& operator++() {
      sets_->left_ = sets_->left_.subspan(1);
      sets_->refill();
      return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t /*end*/) const { return sets_->left_.empty(); }

   private:
    batched_sets* sets_;
  };

  explicit batched_sets(batch_source next) : next_(std::move(next)) {}

  /// Call it once.
  iterator begin() {
    refill();
    return iterator(*this);
  }
  static std::default_sentinel_t end() { return {}; }

 private:
  void refill() {
    for (std::optional<text_sets> batch; left_.empty() && (batch = next_());) left_ = *batch;
  }

  batch_source next_;
  text_sets left_;
};

}  // namespace setjoin::common
