// Counting the tokens of a query that an index lacks.
#pragma once

#include <array>
#include <cstddef>
#include <optional>

#include "setjoin/detail/sets/dictionary.hpp"
#include "setjoin/detail/sets/token_hash.hpp"

namespace setjoin::detail {

/// Counts distinct tokens. A query seldom has more than a few that the index lacks, and those need no hash table.
template <class Key>
class distinct_counter {
 public:
  template <class Token>
  void add(const Token& token) {
    for (std::size_t i = 0; i < few_; ++i) {
      if (*first_[i] == token) return;
    }
    if (few_ < first_.size()) {
      first_[few_++].emplace(static_cast<Key>(token));
    } else {
      if (!rest_) rest_.emplace();
      rest_->intern(token, hash_token(token));
    }
  }

  [[nodiscard]] std::size_t count() const noexcept { return few_ + (rest_ ? rest_->size() : 0); }

 private:
  std::array<std::optional<Key>, 8> first_;
  std::size_t few_ = 0;
  std::optional<dictionary<Key>> rest_;
};

}  // namespace setjoin::detail
