// Telling the tokens of a few sets apart, exactly, in a table that stays in the cache.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "setjoin/detail/sets/token_source.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

/// Only tests change these.
struct screen_trial {
  bool is_forced = false;   ///< Screen even where it does not pay.
  unsigned hash_bits = 64;  ///< With fewer, different tokens have one hash.

  static screen_trial& current() noexcept {
    static screen_trial trial;
    return trial;
  }

  /// The hashes themselves, or else a copy in `room` that keeps only `hash_bits` of each.
  SETJOIN_NEVER_INLINE std::span<const std::uint64_t> cut(std::span<const std::uint64_t> hashes,
                                                          buffer<std::uint64_t>& room) const {
    if (hash_bits == 64) return hashes;
    room.reset(hashes.size());
    for (std::size_t i = 0; i < hashes.size(); ++i) room[i] = scrambled(hashes[i] >> (64 - hash_bits));
    return room.span();
  }
};

/// Numbers distinct tokens from 0, in the order in which they first come. For one thread.
class token_interner {
 public:
  /// Forgets all tokens, and expects about so many.
  void start(std::size_t expected) {
    constexpr std::size_t most_expected = 1 << 13;  // A long set may be mostly repeats, and the table can grow.
    hashes_.clear();
    texts_.clear();
    make_room(std::min(expected, most_expected) + 1);
  }

  /// After `start`: takes all the memory that so many tokens of text need.
  void reserve(std::size_t tokens) {
    hashes_.reserve(tokens);
    texts_.reserve(tokens);
    make_room(tokens);
  }

  [[nodiscard]] std::span<const std::uint64_t> hashes() const noexcept { return hashes_.span(); }
  /// It may be set to a copy that lasts longer.
  [[nodiscard]] std::string_view& text_of(std::size_t id) noexcept { return texts_[id]; }

  /// Returns each token's id, until the next call. Texts must last until the next `start`.
  SETJOIN_NEVER_INLINE const std::uint32_t* add(hashed_tokens tokens) {
    const std::size_t most = hashes_.size() + tokens.hashes.size();
    if (2 * most > slots_.size()) make_room(most);
    hashes_.reserve(most);
    if (tokens.starts == nullptr) return add_as<false>(tokens);
    texts_.reserve(most);
    tokens.hashes = screen_trial::current().cut(tokens.hashes, cut_hashes_);
    return add_as<true>(tokens);
  }

 private:
  static constexpr std::uint32_t vacant = 0xffff'ffff;
  static constexpr std::size_t slots_in_cache = 1 << 16;

  /// A slot has an id, and above that some bits of its hash, so that passing it seldom takes a look at its token.
  static std::uint32_t tag_of(std::uint64_t hash, std::size_t last_slot) noexcept {
    return static_cast<std::uint32_t>(hash >> 8 & ~std::uint64_t{last_slot});
  }

  /// No branch depends on the size of a usual shingle.
  SETJOIN_ALWAYS_INLINE static bool are_equal(std::string_view a, std::string_view b) noexcept {
    constexpr std::size_t piece = 16;
    if (a.size() != b.size() || a.size() < piece || a.size() > 4 * piece) return a == b;
    std::uint64_t differing = 0;
    SETJOIN_UNROLL(4)
    for (std::size_t i = 0; i < 4; ++i) {
      const std::size_t at = std::min(i * piece, a.size() - piece);
      differing |= (load_bytes(&a[at]) ^ load_bytes(&b[at])) | (load_bytes(&a[at + 8]) ^ load_bytes(&b[at + 8]));
    }
    return differing == 0;
  }

  /// Each step needs what the one before has loaded. A token with no text in its first slot loads the newest text.
  void prefetch_for(hashed_tokens tokens) noexcept {
    for (const std::uint64_t hash : tokens.hashes) prefetch(slots_.data() + (hash >> shift_));
    if (texts_.empty()) return;
    const auto newest = static_cast<std::uint32_t>(texts_.size() - 1);
    for (std::size_t i = 0; i < tokens.hashes.size(); ++i) {
      const std::uint64_t hash = tokens.hashes[i];
      ids_[i] = std::min(slots_[static_cast<std::size_t>(hash >> shift_)] ^ tag_of(hash, slots_.size() - 1), newest);
      prefetch(&texts_[ids_[i]]);
    }
    for (std::size_t i = 0; i < tokens.hashes.size(); ++i) prefetch(texts_[ids_[i]].data());
  }

  template <bool IsText>
  const std::uint32_t* add_as(hashed_tokens tokens) {
    std::uint32_t* const slots = slots_.data();
    std::uint64_t* const hashes = hashes_.data();
    const std::size_t last = slots_.size() - 1;
    const unsigned shift = shift_;
    if (last >= slots_in_cache) prefetch_for(tokens);
    std::string_view* const texts = texts_.data();
    auto count = static_cast<std::uint32_t>(hashes_.size());
    for (std::size_t i = 0; i < tokens.hashes.size(); ++i) {
      const std::uint64_t hash = tokens.hashes[i];
      const std::uint32_t tag = tag_of(hash, last);
      for (auto slot = static_cast<std::size_t>(hash >> shift);; slot = (slot + 1) & last) {
        const std::uint32_t id = slots[slot] ^ tag;
        if (slots[slot] == vacant) {
          hashes[count] = hash;
          if constexpr (IsText) texts[count] = tokens.text(i);
          slots[slot] = tag | count;
          ids_[i] = count++;
          break;
        }
        if (id > last || (IsText ? !are_equal(texts[id], tokens.text(i)) : hashes[id] != hash)) continue;
        ids_[i] = id;
        break;
      }
    }
    hashes_.truncate(hashes + count);
    if constexpr (IsText) texts_.truncate(texts_.data() + count);
    return ids_.data();
  }

  /// A probe past the first slot is a mispredicted branch, so a small table is kept sparse.
  SETJOIN_NEVER_INLINE void make_room(std::size_t tokens) {
    check_limit(tokens, max_elements, "distinct tokens");
    slots_.reset(std::bit_ceil(std::max(2 * tokens + 1, std::min(6 * tokens, slots_in_cache))));
    std::memset(slots_.data(), 0xff, slots_.size() * sizeof(vacant));
    shift_ = 64 - static_cast<unsigned>(std::countr_zero(slots_.size()));
    for (std::uint32_t id = 0; id < hashes_.size(); ++id) {
      auto slot = static_cast<std::size_t>(hashes_[id] >> shift_);
      while (slots_[slot] != vacant) slot = (slot + 1) & (slots_.size() - 1);
      slots_[slot] = tag_of(hashes_[id], slots_.size() - 1) | id;
    }
  }

  buffer<std::uint32_t> slots_;
  unsigned shift_ = 0;
  buffer<std::uint64_t> hashes_;
  buffer<std::string_view> texts_;
  buffer<std::uint64_t> cut_hashes_;
  std::array<std::uint32_t, hashed_tokens::most> ids_{};
};

/// Reads one set at a time. For one thread.
class distinct_reader {
 public:
  /// A hash for each distinct token of the set, until the next call. Two tokens of text may have the same.
  std::span<const std::uint64_t> read(const token_source& source, std::size_t set) {
    if (source.read_ascending(set, ascending_)) return screen_trial::current().cut(ascending_.span(), cut_hashes_);
    room_.reset(source.room_for(set));
    tokens_.start(source.likely_size(set));
    source.read(set, room_.data(), [&](hashed_tokens tokens) { tokens_.add(tokens); });
    return screen_trial::current().cut(tokens_.hashes(), cut_hashes_);
  }

 private:
  token_interner tokens_;
  buffer<char> room_;
  buffer<std::uint64_t> ascending_;
  buffer<std::uint64_t> cut_hashes_;
};

}  // namespace setjoin::detail
