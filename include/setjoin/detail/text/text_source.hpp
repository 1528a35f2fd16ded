// Hashing the tokens of windowed texts. A shingle's hash is made of those of its words.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "setjoin/detail/sets/token_source.hpp"
#include "setjoin/detail/text/number_texts.hpp"
#include "setjoin/detail/text/text_kernels.hpp"
#include "setjoin/detail/text/token_range.hpp"
#include "setjoin/detail/text/token_rule.hpp"

namespace setjoin::detail {

/// Calls `visit(starts, length)` for stretches of a padded text of words, which overlap so that each shingle is in just
/// one. `length` is the text's own, or else its number of words, for too short a text is one token.
template <class Visit>
void for_each_stretch(windowed_text text, Visit visit) {
  constexpr std::size_t enough_words = text_kernels::most_words - padding_bytes / 2;
  if (text.bytes.empty()) return;
  std::array<const char*, enough_words + padding_bytes + 1> starts;
  starts[0] = text.bytes.data();
  for (std::size_t next = 0, words = 0; next <= text.bytes.size(); words = text.length - 1) {
    words += text_kernels_for_cpu().list_words(text.bytes, next, &starts[words + 1], enough_words - words);
    const std::size_t length = std::min<std::size_t>(text.length, words);
    visit(word_starts(starts.data(), words + 1), length);
    std::copy_n(&starts[words + 1 - length], length, starts.begin());
  }
}

/// Hashes padded text the same way on every machine.
class text_hasher {
 public:
  /// Any sets that are to meet must agree in `by_words`, and it must be true if any is of shingles.
  static void read(windowed_text text, bool by_words, token_taker take) {
    if (text.unit == window_unit::word) {
      return for_each_stretch(text, [&](word_starts starts, std::size_t length) {
        static_assert(text_kernels::most_words == hashed_tokens::most);
        std::array<std::uint64_t, hashed_tokens::most> hashes;
        text_kernels_for_cpu().hash_shingles(starts, length, hashes.data());
        take({{hashes.data(), starts.size() - length}, starts.data(), &starts[length], 1});
      });
    }
    token_batch batch;
    for (const std::string_view token : token_range(text)) {
      batch.add(hash_integer(by_words ? sum_of_words(token) : hash_word(token)), token);
      if (batch.is_full()) take(batch.take());
    }
    take(batch.take());
  }

  static bool needs_words(windowed_text text) noexcept { return text.unit == window_unit::word && text.length > 1; }

  static std::size_t likely_size(windowed_text text) noexcept {
    constexpr std::size_t bytes_per_word = 6;
    return text.unit == window_unit::character ? text.bytes.size() : divide_up(text.bytes.size(), bytes_per_word);
  }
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
