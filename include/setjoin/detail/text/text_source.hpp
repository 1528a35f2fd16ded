// Hashing the tokens of windowed texts. A shingle's hash is made of those of its words.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "setjoin/detail/sets/token_source.hpp"
#include "setjoin/detail/text/number_texts.hpp"
#include "setjoin/detail/text/text_kernels.hpp"
#include "setjoin/detail/text/token_range.hpp"
#include "setjoin/detail/text/token_rule.hpp"

namespace setjoin::detail {

/// Hashes padded text the same way on every machine.
class text_hasher {
 public:
  /// Any sets that are to meet must agree in `by_words`, and it must be true if any is of shingles.
  static void read(windowed_text text, bool by_words, token_taker take) {
    text_hasher hasher(take);
    if (text.unit == window_unit::word) {
      hasher.add_shingles(text);
    } else {
      for (const std::string_view token : token_range(text))
        hasher.add(token, by_words ? sum_of_words(token) : hash_word(token));
    }
    hasher.flush();
  }

  static bool needs_words(windowed_text text) noexcept { return text.unit == window_unit::word && text.length > 1; }

  static std::size_t likely_size(windowed_text text) noexcept {
    constexpr std::size_t bytes_per_word = 6;
    return text.unit == window_unit::character ? text.bytes.size() : divide_up(text.bytes.size(), bytes_per_word);
  }

 private:
  explicit text_hasher(token_taker take) : take_(take) {}

  void add_shingles(windowed_text text) {
    static_assert(text_kernels::most_words == hashed_tokens::most);
    constexpr std::size_t enough_words = hashed_tokens::most - padding_bytes / 2;
    if (text.bytes.empty()) return;
    const text_kernels& kernels = text_kernels_for_cpu();
    const std::size_t length = text.length;
    std::array<const char*, enough_words + padding_bytes + 1> starts;  // Of the words that are still needed.
    starts[0] = text.bytes.data();
    for (std::size_t next = 0, words = 0; next <= text.bytes.size(); words = length - 1) {
      words += kernels.list_words(text.bytes, next, &starts[words + 1], enough_words - words);
      if (words < length) return add(text.bytes, sum_of_words(text.bytes));  // Too short a text is one token.
      const std::size_t count = words - length + 1;
      kernels.hash_shingles({starts.data(), words + 1}, length, hashes_.data());
      for (std::size_t i = 0; i < count; ++i) texts_[i] = {starts[i], starts[i + length] - 1};
      take_({{hashes_.data(), count}, texts_.data()});
      std::copy_n(starts.data() + count, length, starts.begin());
    }
  }

  SETJOIN_ALWAYS_INLINE void add(std::string_view token, std::uint64_t sum) {
    texts_[count_] = token;
    hashes_[count_] = hash_integer(sum);
    if (++count_ == hashes_.size()) flush();
  }

  void flush() { take_({{hashes_.data(), std::exchange(count_, 0)}, texts_.data()}); }

  token_taker take_;
  std::array<std::uint64_t, hashed_tokens::most> hashes_;
  std::array<std::string_view, hashed_tokens::most> texts_;
  std::size_t count_ = 0;
};

class text_source final : public token_source {
 public:
  text_source(std::span<const token_range> r, std::span<const token_range> s, bool is_self) : r_(r), s_(s) {
    counts = {r.size(), s.size()};
    self = is_self;
    for (std::size_t set = 0; set < count() && kind_.bytes.empty(); ++set) kind_ = at(set);
    for (std::size_t set = 0; set < count() && !by_words_; ++set) by_words_ = text_hasher::needs_words(at(set));
  }

  [[nodiscard]] std::size_t likely_size(std::size_t set) const override { return text_hasher::likely_size(at(set)); }
  [[nodiscard]] std::string_view bytes_of(std::size_t set) const override {
    return at(set).unit == kind_.unit && at(set).length == kind_.length ? at(set).bytes : std::string_view();
  }
  void read(std::size_t set, char* /*room*/, token_taker take) const override {
    text_hasher::read(at(set), by_words_, take);
  }

 private:
  [[nodiscard]] windowed_text at(std::size_t set) const noexcept {
    return text_of(set < r_.size() ? r_[set] : s_[set - r_.size()]);
  }

  std::span<const token_range> r_;
  std::span<const token_range> s_;
  windowed_text kind_;  // The first set that is not empty.
  bool by_words_ = false;
};

template <array_of_texts R, array_of_texts S>
std::unique_ptr<token_source> source_of(R& r, S* s) {
  return std::unique_ptr<token_source>(
      new text_source(r, s == nullptr ? std::span<const token_range>() : *s, s == nullptr));
}

}  // namespace setjoin::detail
