// The dictionary, for strings that it has to keep.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "setjoin/detail/sets/dictionary.hpp"
#include "setjoin/detail/text/arena.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

/// A string in two integers. A short one lies within them, so that comparing it reads nothing else; a long one is
/// referred to.
class packed_string {
 public:
  static constexpr std::size_t longest_inline = 15;

  packed_string() = default;

  explicit packed_string(std::string_view text) noexcept {
    std::array<char, sizeof(packed_string)> room{};
    if (text.size() <= longest_inline) text = {room.data(), text.copy(room.data(), longest_inline)};
    *this = of_padded(text);
  }

  SETJOIN_ALWAYS_INLINE static packed_string of_padded(std::string_view text) noexcept {
    // Bytes that keep those of the text, and then bytes that clear what follows it.
    static constexpr std::array<unsigned char, 32> masks{255, 255, 255, 255, 255, 255, 255, 255,
                                                         255, 255, 255, 255, 255, 255, 255};
    packed_string packed;
    if (text.size() > longest_inline) {
      packed.head_ = reinterpret_cast<std::uintptr_t>(text.data());
      packed.tail_ = std::rotl(std::uint64_t{text.size()} << 8 | refers, last_byte);
    } else {
      const unsigned char* const mask = &masks[longest_inline - text.size()];
      packed.head_ = word_at(text.data()) & word_at(mask);
      packed.tail_ = (word_at(text.data() + 8) & word_at(mask + 8)) | std::uint64_t{text.size()} << last_byte;
    }
    return packed;
  }

  [[nodiscard]] bool is_long() const noexcept { return (tail_ >> last_byte & 0xFF) == refers; }

  [[nodiscard]] std::string_view view() const noexcept {
    const std::uint64_t sizes = std::rotr(tail_, last_byte);
    if (!is_long()) return {reinterpret_cast<const char*>(this), static_cast<std::size_t>(sizes & 0xFF)};
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it was a pointer
    return {reinterpret_cast<const char*>(static_cast<std::uintptr_t>(head_)), static_cast<std::size_t>(sizes >> 8)};
  }

  /// As ==, but two long strings have to be at one address.
  [[nodiscard]] bool is_same(const packed_string& other) const noexcept {
    return ((head_ ^ other.head_) | (tail_ ^ other.tail_)) == 0;
  }

  friend bool operator==(const packed_string& a, const packed_string& b) noexcept {
    return a.tail_ == b.tail_ && (a.head_ == b.head_ || (a.is_long() && a.view() == b.view()));
  }

  friend std::uint64_t hash_token(const packed_string& key) noexcept {
    const std::uint64_t sum = key.is_long() ? hash_of_long(key.view()) : absorbed(key.head_, key.tail_);
    return (sum ^ sum >> 32) * hash_multiplier >> 32;
  }

  friend SETJOIN_ALWAYS_INLINE void prefetch_token(const packed_string& key) noexcept {
    if (key.is_long()) prefetch(key.view().data());
  }

 private:
  /// The last byte in memory holds the size of a short string, or else `refers`.
  static constexpr int last_byte = std::endian::native == std::endian::little ? 56 : 0;
  static constexpr std::uint64_t refers = 0xFF;

  static std::uint64_t word_at(const void* bytes) noexcept {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }

  static std::uint64_t absorbed(std::uint64_t hash, std::uint64_t word) noexcept {
    return std::rotl(hash * hash_multiplier, 29) ^ word;
  }

  SETJOIN_NEVER_INLINE static std::uint64_t hash_of_long(std::string_view text) noexcept {
    std::uint64_t hash = text.size();
    for (std::size_t at = 0; at + 8 < text.size(); at += 8) hash = absorbed(hash, word_at(text.data() + at));
    return absorbed(hash, word_at(text.data() + text.size() - 8));
  }

  std::uint64_t head_ = 0;
  std::uint64_t tail_ = 0;
};

/// Numbers distinct strings from 0, in the order in which they first come, and keeps a copy of each.
class string_dictionary {
 public:
  [[nodiscard]] std::size_t size() const noexcept { return table_.size(); }

  /// Lasts until the next string is added.
  [[nodiscard]] std::string_view operator[](std::size_t id) const noexcept { return table_.key(id).view(); }

  /// The id of `text`, or `no_id`.
  [[nodiscard]] std::uint32_t find(std::string_view text) const { return table_.find(packed_string(text)); }

  /// The id of `text`, which is added if it is new.
  std::uint32_t intern(std::string_view text) {
    const packed_string key(text);
    return intern(key, hash_token(key));
  }

  /// Interns `count` strings, `string_at(i)`, and tells `take(i, id)`. That is faster than one by one where the
  /// dictionary is large, for the cache misses overlap.
  template <class StringAt, class Take>
  void intern_all(std::size_t count, StringAt string_at, Take take) {
    if (size() == 0 && count > 0) intern(string_at(0).view());
    look_up_all(count, string_at, take,
                [&](const packed_string& key, std::uint64_t hash) { return intern(key, hash); });
  }

  /// The same for `find`.
  template <class StringAt, class Take>
  void find_all(std::size_t count, StringAt string_at, Take take) const {
    for (; size() == 0 && count > 0; --count) take(count - 1, no_id);
    look_up_all(count, string_at, take,
                [&](const packed_string& key, std::uint64_t /*hash*/) { return table_.find(key); });
  }

  /// Interns all strings of `other`, and returns the id here for each id there.
  buffer<std::uint32_t> merge(const string_dictionary& other) {
    buffer<std::uint32_t> ids(other.size());
    intern_all(
        other.size(), [&](std::size_t id) { return other.table_.key(id); },
        [&](std::size_t there, std::uint32_t here) { ids[there] = here; });
    return ids;
  }

 private:
  /// Compares as its key, and copies a long string when the table takes it in.
  struct borrowed {
    const packed_string& key;
    arena<char>& long_strings;

    bool operator==(const packed_string& other) const noexcept { return key == other; }

    explicit operator packed_string() const {
      if (!key.is_long()) return key;
      const std::string_view text = key.view();
      return packed_string::of_padded({long_strings.keep({text.data(), text.size()}).data(), text.size()});
    }
  };

  /// `look_up(key, hash)` gives the id of a string that is not in its first slot.
  template <class StringAt, class Take, class LookUp>
  void look_up_all(std::size_t count, StringAt string_at, Take take, LookUp look_up) const {
    constexpr std::size_t at_once = 64;
    std::array<std::uint64_t, at_once> hashes;
    std::array<std::uint32_t, at_once> guesses;
    for (std::size_t first = 0; first < count; first += at_once) {
      const std::size_t batch = std::min(at_once, count - first);
      for (std::size_t i = 0; i < batch; ++i) table_.prefetch_step(hashes[i] = hash_token(string_at(first + i)), 0);
      for (std::size_t i = 0; i < batch; ++i) prefetch(&table_.key(guesses[i] = table_.guess(hashes[i])));
      for (std::size_t i = 0; i < batch; ++i) {
        const packed_string& key = string_at(first + i);
        take(first + i, table_.key(guesses[i]).is_same(key) ? guesses[i] : look_up(key, hashes[i]));
      }
    }
  }

  SETJOIN_NEVER_INLINE std::uint32_t intern(const packed_string& key, std::uint64_t hash) {
    return table_.intern(borrowed{key, long_strings_}, hash);
  }

  dictionary<packed_string, table_load::sparse> table_;
  arena<char> long_strings_;
};

}  // namespace setjoin::detail
