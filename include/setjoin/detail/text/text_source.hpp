// Hashing the tokens of windowed texts. A shingle's hash is rolled from those of its words.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "setjoin/detail/sets/token_source.hpp"
#include "setjoin/detail/text/number_texts.hpp"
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
        hasher.add(token, by_words ? sum_of_words(token) : of_word(token));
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

  /// No branch depends on the size of a word of up to 16 bytes: it is taken as its first 8 and its last 8.
  SETJOIN_ALWAYS_INLINE static std::uint64_t of_word(std::string_view word) noexcept {
    static constexpr std::array<unsigned char, 16> masks{255, 255, 255, 255, 255, 255, 255, 255};
    const std::size_t head = std::min<std::size_t>(word.size(), 8);
    const std::uint64_t mask = load_bytes(reinterpret_cast<const char*>(&masks[8 - head]));
    const char* const bytes = word.data();
    std::uint64_t hash = (load_bytes(bytes) & mask) + word.size();
    if (word.size() > 16) [[unlikely]] {
      for (std::size_t at = 8; at + 8 < word.size(); at += 8)
        hash = std::rotl(hash * hash_multiplier, 29) ^ load_bytes(bytes + at);
    }
    return std::rotl(hash * hash_multiplier, 29) + (load_bytes(bytes + word.size() - head) & mask);
  }

  static std::uint64_t sum_of_words(std::string_view token) noexcept {
    for (std::uint64_t sum = 0;;) {
      const std::size_t size = std::min(token.find(' '), token.size());
      sum = sum * hash_multiplier + of_word(token.substr(0, size));
      if (size == token.size()) return sum;
      token.remove_prefix(size + 1);
    }
  }

  /// The sum is Karp and Rabin's polynomial, which takes one word in and one out at each step.
  void add_shingles(windowed_text text) {
    if (text.bytes.empty()) return;
    const std::size_t length = text.length;
    std::uint64_t weight_of_oldest = 1;
    for (std::size_t i = 1; i < length; ++i) weight_of_oldest *= hash_multiplier;

    // The words that are still needed: word i begins at starts[i], and ends before the space before the next.
    std::array<const char*, hashed_tokens::most + padding_bytes> starts;
    std::array<std::uint64_t, hashed_tokens::most> words;
    starts[0] = text.bytes.data();
    std::size_t summed = 0;
    std::uint64_t sum = 0;
    bool has_shingle = false;
    for (std::size_t base = 0; base <= text.bytes.size();) {
      std::size_t found = summed;
      for (; base <= text.bytes.size() && found + padding_bytes / 2 < words.size(); base += padding_bytes) {
        found += list_word_ends(text.bytes.substr(base), &starts[found + 1]);
      }
      for (std::size_t i = summed; i < found; ++i) words[i] = of_word({starts[i], starts[i + 1] - 1});
      for (; summed < std::min(found, length - 1); ++summed) sum = sum * hash_multiplier + words[summed];

      const std::size_t count = found - summed;
      for (std::size_t i = 0; i < count; ++i) {
        sum = sum * hash_multiplier + words[summed + i];
        hashes_[i] = hash_integer(sum);
        texts_[i] = {starts[i], starts[i + length] - 1};
        sum -= weight_of_oldest * words[i];
      }
      take_({{hashes_.data(), count}, texts_.data()});
      has_shingle |= count > 0;
      if (count == 0) continue;
      std::copy_n(words.data() + count, summed, words.begin());
      std::copy_n(starts.data() + count, summed + 1, starts.begin());
    }
    if (!has_shingle) add(text.bytes, sum);
  }

  /// For the words that end in the first `padding_bytes` of `rest`, writes where the next would begin, and returns
  /// their number. It may write a few more, so that its loop mostly runs once.
  SETJOIN_ALWAYS_INLINE static std::size_t list_word_ends(std::string_view rest, const char** out) noexcept {
    constexpr std::uint64_t last_bit = std::uint64_t{1} << 63;
    const char* const bytes = rest.data();
    std::uint64_t ends = bytes_where(bytes, [](char each) { return each == ' '; });
    if (rest.size() < padding_bytes)
      ends = (ends & ((std::uint64_t{1} << rest.size()) - 1)) | std::uint64_t{1} << rest.size();
    const auto count = static_cast<std::size_t>(count_bits(ends));
    for (const char* const next = bytes + 1; ends != 0;) {
      SETJOIN_UNROLL(14)
      for (std::size_t i = 0; i < 14; ++i, ends &= ends - 1) *out++ = next + std::countr_zero(ends | last_bit);
    }
    return count;
  }

  /// std::popcount is a call, where the compiler may not assume the instruction.
  static constexpr std::uint64_t count_bits(std::uint64_t bits) noexcept {
    bits -= bits >> 1 & 0x55 * each_byte;
    bits = (bits & 0x33 * each_byte) + (bits >> 2 & 0x33 * each_byte);
    return ((bits + (bits >> 4)) & 0x0f * each_byte) * each_byte >> 56;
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
