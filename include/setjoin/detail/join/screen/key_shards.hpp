// The keys of all sets, dealt by their hashes into shards that fit a core's cache.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/screen/word_store.hpp"

namespace setjoin::detail {

/// A key of a set, in one word: from the top, 31 bits of the key, the mark of an early one, and the set.
namespace key_entry {

inline constexpr unsigned key_shift = 33;

constexpr std::uint64_t of(std::uint64_t key, std::size_t set) noexcept {
  return (key >> 14 << key_shift) | (key & 1) << 32 | set;
}
constexpr std::uint32_t set_of(std::uint64_t entry) noexcept { return static_cast<std::uint32_t>(entry); }
constexpr std::uint32_t early_bit(std::uint64_t entry) noexcept { return static_cast<std::uint32_t>(entry >> 32 & 1); }

}  // namespace key_entry

using word_taker = function_ref<void(std::span<const std::uint64_t>)>;

/// One worker's part of each shard, as a chain of pages in a word_store. A page starts with the handle of the one
/// before.
class key_shards {
 public:
  static constexpr std::size_t keys_per_page = 256;
  static constexpr std::size_t page_words = keys_per_page + 1;
  static constexpr std::size_t most_shards = 1 << 14;

  /// `count` is a power of two.
  key_shards(word_store* store, std::size_t count, unsigned worker)
      : store_(*store), worker_(worker), open_(count * stride), sizes_(count, 0) {}

  void add(std::span<const std::uint64_t> keys, std::size_t set) {
    const std::size_t last = sizes_.size() - 1;
    std::size_t* const sizes = sizes_.data();
    std::uint64_t* const pages = open_.data();
    for (const std::uint64_t key : keys) {
      const std::size_t shard = key >> 50 & last;
      std::uint64_t* const page = pages + shard * stride;
      const std::size_t at = sizes[shard]++ % keys_per_page + 1;
      page[at] = key_entry::of(key, set);
      prefetch_past(page + at);
      if (at == keys_per_page) page[0] = store_.keep({page, page_words}, worker_);
    }
  }

  [[nodiscard]] std::size_t size_of(std::size_t shard) const noexcept { return sizes_[shard]; }

  /// Gives the shard's entries, a page at a time.
  void read(std::size_t shard, buffer<std::uint64_t>& room, word_taker take) const {
    const std::uint64_t* page = open_.data() + shard * stride;
    for (std::size_t left = sizes_[shard], count = left % keys_per_page;; count = keys_per_page) {
      left -= count;
      if (left > 0) word_store::prefetch_words(page[0]);
      take({page + 1, count});
      if (left == 0) return;
      page = store_.fetch(page[0], page_words, room);
    }
  }

 private:
  static constexpr std::size_t stride =
      keys_per_page + 8;  // So that the open pages do not crowd a few sets of the cache.

  word_store& store_;
  unsigned worker_;
  buffer<std::uint64_t> open_;
  buffer<std::size_t> sizes_;
};

}  // namespace setjoin::detail
