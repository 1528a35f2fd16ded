#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <setjoin/detail/mapreduce/share_reducer.hpp>
#include <utility>
#include <vector>

#include "common/string_list.hpp"
#include "records.hpp"
#include "token_numbers.hpp"

namespace setjoin::worker {

/// Records with their tokens numbered.
class record_store {
 public:
  void add(const record& set, token_numbers& numbers) {
    ends_.push_back(token_count_ += numbers.add(set.tokens, tokens_));
    ids_.push_back(set.id);
  }

  void forget_lacking(token_numbers& numbers) { numbers.forget_lacking(tokens_); }

  /// Call it before `view`, and before `numbers` serves another store.
  void complete(token_numbers& numbers) { numbers.flush(tokens_); }

  /// Call it after `complete`.
  void sort_each() {
    for (std::size_t start = 0; const std::size_t end : ends_)
      std::sort(tokens_.data() + std::exchange(start, end), tokens_.data() + end);
  }

  void clear() {
    tokens_.clear();
    ends_.clear();
    ids_.clear();
    token_count_ = 0;
  }

  std::size_t bytes() const {
    constexpr std::size_t set_bytes = 2 * sizeof(std::size_t) + sizeof(detail::set_view);
    return token_count_ * sizeof(std::uint32_t) + ids_.total_bytes() + ends_.size() * set_bytes;
  }

  /// Lasts until the next change.
  detail::named_sets<const common::string_list&> view() const {
    std::vector<detail::set_view> sets;
    sets.reserve(ends_.size());
    std::size_t start = 0;
    for (const std::size_t end : ends_) {
      sets.emplace_back(tokens_.data() + start, end - start);
      start = end;
    }
    return {std::move(sets), ids_};
  }

 private:
  token_numbers::numbers tokens_;
  std::size_t token_count_ = 0;  ///< With those that wait for their numbers.
  detail::buffer<std::size_t> ends_;
  common::string_list ids_;
};

}  // namespace setjoin::worker
