// Sets that are interchangeable: they have one size, and differ only in tokens that no partner has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/sets/dictionary.hpp"
#include "setjoin/detail/sets/weight_table.hpp"

namespace setjoin::detail {

/// Interchangeable sets are of one *kind*, and have the same score with every partner. Kinds are numbered in the order
/// of their first sets.
struct set_kinds {
  buffer<std::uint32_t> firsts;  ///< For each kind, its first position.
  buffer<std::uint32_t> next;    ///< For each position that was given, the next of its kind, or `no_id`.
  buffer<std::uint32_t> of_set;  ///< Likewise, its kind.

  /// `sets` are ascending and have no repeats, `positions` rise, and `is_shared` has a flag for each id.
  set_kinds(std::span<const set_view> sets, set_view positions, weight_table weights, const std::uint8_t* is_shared)
      : next(sets.size()), of_set(sets.size()) {
    dictionary<std::uint64_t> hashes;
    buffer<std::uint32_t> kind_of_hash;
    buffer<std::uint32_t> lasts;
    for (const std::uint32_t position : positions) {
      std::uint64_t hash = weights.size_of(sets[position]);
      for (const std::uint32_t id : sets[position]) hash += is_shared[id] * scrambled(std::uint64_t{id} + 1);
      const std::uint32_t number = hashes.intern(hash, scrambled(hash));
      std::uint32_t kind = number < kind_of_hash.size() ? kind_of_hash[number] : no_id;
      if (kind != no_id && are_alike(sets[position], sets[lasts[kind]], weights, is_shared)) {
        lasts[kind] = next[lasts[kind]] = position;
      } else {
        kind = static_cast<std::uint32_t>(firsts.size());
        if (number == kind_of_hash.size()) kind_of_hash.push_back(kind);
        firsts.push_back(position);
        lasts.push_back(position);
      }
      next[position] = no_id;
      of_set[position] = kind;
    }
  }

 private:
  static bool are_alike(set_view a, set_view b, weight_table weights, const std::uint8_t* is_shared) noexcept {
    for (std::size_t in_a = 0, in_b = 0;; ++in_a, ++in_b) {
      while (in_a < a.size() && is_shared[a[in_a]] == 0) ++in_a;
      while (in_b < b.size() && is_shared[b[in_b]] == 0) ++in_b;
      if (in_a == a.size() || in_b == b.size())
        return in_a == a.size() && in_b == b.size() && weights.size_of(a) == weights.size_of(b);
      if (a[in_a] != b[in_b]) return false;
    }
  }
};

}  // namespace setjoin::detail
