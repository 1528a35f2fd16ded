// A Bloom filter of padded texts. It reads only 24 bytes of each, with no branch on its size.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <setjoin/detail/support/integer_hash.hpp>
#include <setjoin/detail/text/bytes.hpp>
#include <span>
#include <string_view>
#include <vector>

namespace setjoin::common {

class text_filter {
 public:
  static constexpr std::size_t most_at_once = 256;

  explicit text_filter(std::size_t words) : words_(words + 1) {}

  void add(std::string_view text) {
    const place at = place_of(text);
    words_[at.word] |= at.bits;
  }

  /// Keeps the items whose `text_of` may have been added. It starts to load all their words before it tests any, as
  /// the filter is often larger than a core's cache.
  template <class Item, class TextOf>
  [[nodiscard]] std::span<Item> keep_likely(std::span<Item> items, TextOf text_of) const {
    std::array<place, most_at_once> places;
    for (std::size_t i = 0; i < items.size(); ++i) {
      places[i] = place_of(text_of(items[i]));
      detail::prefetch(&words_[places[i].word]);
    }
    std::size_t kept = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
      items[kept] = items[i];
      kept += (places[i].bits & ~words_[places[i].word]) == 0 ? 1U : 0U;
    }
    return items.first(kept);
  }

 private:
  /// A text's two bits are in one word.
  struct place {
    std::size_t word;
    std::uint64_t bits;
  };

  [[nodiscard]] SETJOIN_ALWAYS_INLINE place place_of(std::string_view text) const noexcept {
    const std::size_t head = std::min<std::size_t>(text.size(), 8);
    const std::size_t rest = text.size() - head;
    std::uint64_t sum = text.size();
    for (const std::size_t at : {std::size_t{0}, rest / 2, rest})
      sum = std::rotl(sum * detail::hash_multiplier, 29) + detail::load_first_bytes(text.data() + at, head);
    const std::uint64_t hash = detail::hash_integer(sum);
    return {static_cast<std::size_t>((hash >> 32) * words_.size() >> 32),
            std::uint64_t{1} << (hash >> 26 & 63) | std::uint64_t{1} << (hash >> 32 & 63)};
  }

  std::vector<std::uint64_t> words_;
};

}  // namespace setjoin::common
