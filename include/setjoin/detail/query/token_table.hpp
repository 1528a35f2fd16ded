// An index's dictionary. Unlike a join's, it owns its tokens, and its arrays are saved and opened as they are.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "setjoin/detail/sets/dictionary.hpp"
#include "setjoin/detail/sets/set_view.hpp"
#include "setjoin/detail/sets/token_hash.hpp"
#include "setjoin/detail/storage/portable_hash.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/detail/support/copyable_buffer.hpp"

namespace setjoin::detail {

/// An open-addressing table of ids. An entry is 0, or holds an id plus 1 in its low bits and part of the hash above.
struct id_slots {
  copyable_buffer<std::uint32_t> entries;

  [[nodiscard]] std::size_t home_of(std::uint64_t hash) const noexcept {
    return static_cast<std::size_t>((hash >> 32) * entries.size() >> 32);
  }
  [[nodiscard]] std::size_t after(std::size_t slot) const noexcept { return slot + 1 == entries.size() ? 0 : slot + 1; }
  [[nodiscard]] std::uint32_t id_mask() const noexcept {
    return ~std::uint32_t{0} >> std::countl_zero(static_cast<std::uint32_t>(entries.size()) | 1U);
  }

  /// The id with this hash for which `is_it(id)` holds, or `no_id`.
  template <class Test>
  [[nodiscard]] std::uint32_t find(std::uint64_t hash, Test is_it) const {
    if (entries.empty()) return no_id;
    const std::uint32_t mask = id_mask();
    for (std::size_t slot = home_of(hash); entries[slot] != 0; slot = after(slot)) {
      const std::uint32_t entry = entries[slot];
      if (((entry ^ hash) & ~mask) == 0 && is_it((entry & mask) - 1)) return (entry & mask) - 1;
    }
    return no_id;
  }

  void place(std::uint64_t hash, std::size_t id) noexcept {
    std::size_t slot = home_of(hash);
    while (entries[slot] != 0) slot = after(slot);
    entries[slot] = static_cast<std::uint32_t>((hash & ~id_mask()) | (id + 1));
  }
};

/// Dense ids for keys, in the order of first appearance. Key is an unsigned integer, a view of text that is copied, or
/// any other hashable type.
template <class Key>
struct token_table {
  static constexpr bool is_text = std::same_as<Key, std::string_view>;

  /// For text, where each token ends in `text`.
  std::conditional_t<is_text || std::unsigned_integral<Key>,
                     copyable_buffer<std::conditional_t<is_text, std::uint64_t, Key>>, std::vector<Key>>
      keys;
  copyable_buffer<char> text;
  id_slots slots;

  static std::uint64_t hash_of(const Key& key) {
    if constexpr (is_text) {
      return xxh64::of(key);
    } else if constexpr (std::unsigned_integral<Key>) {
      return xxh64::avalanche(key);
    } else {
      return hash_token(key);
    }
  }

  [[nodiscard]] std::size_t size() const noexcept { return keys.size(); }

  /// Without any memory that keys of other types own.
  [[nodiscard]] std::size_t size_in_bytes() const noexcept {
    return keys.size() * sizeof(keys[0]) + text.size_in_bytes() + slots.entries.size_in_bytes();
  }

  decltype(auto) operator[](std::size_t id) const noexcept {
    if constexpr (is_text) {
      const auto begin = static_cast<std::size_t>(id == 0 ? 0 : keys[id - 1]);
      return std::string_view(text.data() + begin, static_cast<std::size_t>(keys[id]) - begin);
    } else {
      return keys[id];
    }
  }

  [[nodiscard]] std::uint32_t find(const Key& key, std::uint64_t hash) const {
    return slots.find(hash, [&](std::uint32_t id) { return (*this)[id] == key; });
  }
  [[nodiscard]] std::uint32_t find(const Key& key) const { return find(key, hash_of(key)); }

  SETJOIN_ALWAYS_INLINE void prefetch_slot(std::uint64_t hash) const noexcept {
    prefetch(slots.entries.data() + slots.home_of(hash));
  }

  /// The id of `key`, which is added if it is new.
  std::uint32_t intern(const Key& key, std::uint64_t hash) {
    const std::uint32_t id = find(key, hash);
    return id != no_id ? id : add(key, hash);
  }

  /// Gives the table just enough slots for `room` keys, which is no less than its size.
  SETJOIN_NEVER_INLINE void make_room(std::size_t room) {
    id_slots larger;
    larger.entries.assign(room + room / 2 + 1, 0);
    for (std::size_t id = 0; id < size(); ++id) larger.place(hash_of((*this)[id]), id);
    slots = std::move(larger);
  }

  /// The keys with these ids, numbered in that order.
  [[nodiscard]] token_table subset(set_view ids) const {
    token_table kept;
    kept.make_room(ids.size());
    for (const std::uint32_t id : ids) kept.add((*this)[id], hash_of((*this)[id]));
    return kept;
  }

 private:
  SETJOIN_NEVER_INLINE std::uint32_t add(const Key& key, std::uint64_t hash) {
    constexpr std::size_t first_room = 16;
    const std::size_t id = size();
    check_limit(id + 1, max_elements, "distinct tokens");
    if (id + 1 + (id + 1) / 2 >= slots.entries.size()) make_room(std::clamp(2 * id, first_room, max_elements));
    if constexpr (is_text) {
      keys.reserve(id + 1);  // So that the text never gains a token without its end.
      text.append(key);
      keys.push_back(text.size());
    } else {
      keys.push_back(key);
    }
    slots.place(hash, id);
    return static_cast<std::uint32_t>(id);
  }
};

}  // namespace setjoin::detail
