// Linking the sets that share a key and pass the length and signature filters.
//
// Every matching pair ends up in one component. A link too many costs only time, so where checking a set's pairs would
// take longer than joining it exactly, it is linked unchecked.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/screen/key_shards.hpp"
#include "setjoin/detail/join/screen/sketcher.hpp"
#include "setjoin/detail/parallel/disjoint_sets.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

/// What is kept of each set's sketch, beside its keys.
struct kept_sketches {
  struct sketch {
    std::uint64_t signature = 0;                  ///< Its handle in the store.
    std::uint32_t size = 0;                       ///< 0 for a set that matches nothing.
    std::atomic<std::uint16_t> checks = 0;        ///< About how many have been spent on it, as far as this can count.
    std::uint8_t word_bits = 0;                   ///< The signature has 2 to this power words.
    std::atomic<std::uint8_t> keys_to_share = 0;  ///< Before it can match. It is counted down.
  };

  /// As `word_bits`: the set has no sketch, and `signature` is one that has the same bytes.
  static constexpr std::uint8_t copied = 0xff;

  kept_sketches(const token_source& source, policy_ref either_way, word_store& words)
      : policy(either_way),
        store(words),
        first_of_s(source.self ? 0 : source.counts[0]),
        sets(object_array<sketch>::of(source.count())) {}

  policy_ref policy;
  word_store& store;
  std::size_t first_of_s;  ///< 0 in a self-join.
  object_array<sketch> sets;
};

/// One worker's state.
class key_linker {
 public:
  key_linker(const kernel_table& kernels, kept_sketches& sketches, disjoint_sets& components)
      : kernels_(kernels), sketches_(sketches), components_(components) {}

  /// `entries` are all those of some keys. It changes them.
  void link(buffer<std::uint64_t>& entries) {
    keep_shared(entries);
    sort_by_top(entries.data(), entries.size());
    for (std::size_t first = 0, end = 0; first < entries.size(); first = end) {
      constexpr std::size_t ahead = 16;
      for (; end < entries.size() && (entries[end] ^ entries[first]) >> key_entry::key_shift == 0; ++end) {
        const auto set_at = [&](std::size_t at) {
          return key_entry::set_of(entries[std::min(at, entries.size() - 1)]);
        };
        prefetch(&sketches_.sets[set_at(end + 2 * ahead)]);
        word_store::prefetch_words(sketches_.sets[set_at(end + ahead)].signature);
      }
      if (end - first < 2) continue;
      const std::span<std::uint64_t> ready = count_shared_key({entries.data() + first, end - first});
      if (ready.size() > 1) link_holders(ready);
    }
  }

 private:
  /// A check takes about as long as the exact join spends on a token.
  static constexpr std::uint32_t checks_per_token = 2;
  static constexpr std::uint32_t short_set = 500;  // Its signature is compared sooner than a pair is looked up.
  static constexpr std::size_t remembered_pairs = 1 << 15;

  /// An earlier holder of the key, for which it is an early key.
  struct holder {
    std::uint32_t set;
    std::uint32_t size;
    std::uint32_t run_start;  // The holders from here up to this one are in one component.
  };

  void sort_by_top(std::uint64_t* values, std::size_t count) {
    radix_sort(values, count, spare_, [](std::uint64_t value) { return value >> key_entry::key_shift; });
  }

  /// Most keys are in one set only. This drops nearly all of those, and those that are early in no set.
  void keep_shared(buffer<std::uint64_t>& entries) {
    constexpr unsigned seen = 1;
    constexpr unsigned seen_twice = 2;
    constexpr unsigned seen_early = 4;
    constexpr std::size_t most_marks = 1 << 20;
    marks_.assign(std::bit_ceil(std::min(6 * entries.size() + 1, most_marks)), 0);
    const auto mark_of = [marks = marks_.data(), last = marks_.size() - 1](std::uint64_t entry) -> std::uint8_t& {
      return marks[entry >> key_entry::key_shift & last];
    };
    for (const std::uint64_t entry : entries) {
      std::uint8_t& mark = mark_of(entry);
      mark = static_cast<std::uint8_t>(mark | seen | (mark & seen) * seen_twice |
                                       key_entry::early_bit(entry) * seen_early);
    }
    // The marks have told the keys' low bits apart. In a small shard the others suffice, and are sorted sooner.
    const std::uint64_t kept_bits = ~(std::uint64_t{entries.size() < (1 << 16) ? 0x1ffU : 0U} << key_entry::key_shift);
    std::uint64_t* next = entries.data();
    for (const std::uint64_t entry : entries) {
      *next = entry & kept_bits;
      next += mark_of(entry) == (seen | seen_twice | seen_early) ? 1 : 0;
    }
    entries.truncate(next);
  }

  /// Keeps the holders that have now shared enough keys to match. The larger a collection, the more sets have a phrase
  /// in common that the sample took for rare, but few have many. Threads may count keys of one pair at once, so each
  /// counts all holders before it tests any, in sequential consistency: the last to count then finds both sets ready.
  std::span<std::uint64_t> count_shared_key(std::span<std::uint64_t> entries) {
    for (const std::uint64_t entry : entries) {
      std::atomic<std::uint8_t>& to_share = sketches_.sets[key_entry::set_of(entry)].keys_to_share;
      std::uint8_t left = to_share.load();
      while (left > 0 && !to_share.compare_exchange_weak(left, static_cast<std::uint8_t>(left - 1))) continue;
    }
    std::size_t ready = 0;
    for (const std::uint64_t entry : entries) {
      entries[ready] = entry;
      ready += sketches_.sets[key_entry::set_of(entry)].keys_to_share.load() == 0 ? 1U : 0U;
    }
    return entries.first(ready);
  }

  /// By rising size, each set meets the earlier ones that have the key as an early one.
  SETJOIN_NEVER_INLINE void link_holders(std::span<std::uint64_t> entries) {
    constexpr std::uint64_t below_key = (std::uint64_t{1} << key_entry::key_shift) - 1;
    const std::uint32_t root = components_.root_of(key_entry::set_of(entries[0]));
    std::size_t linked = 1;
    while (linked < entries.size() && components_.root_of(key_entry::set_of(entries[linked])) == root) ++linked;
    if (linked == entries.size()) return;

    for (std::uint64_t& entry : entries) {
      entry =
          std::uint64_t{sketches_.sets[key_entry::set_of(entry)].size} << key_entry::key_shift | (entry & below_key);
    }
    sort_by_top(entries.data(), entries.size());
    holders_.clear();
    for (const std::uint64_t entry : entries) {
      holder next{key_entry::set_of(entry), static_cast<std::uint32_t>(entry >> key_entry::key_shift),
                  static_cast<std::uint32_t>(holders_.size())};
      if (!holders_.empty()) meet_holders(next);
      if (key_entry::early_bit(entry) != 0) holders_.push_back(next);
    }
  }

  /// Runs of the set's own component are passed over at once, so a family of near-copies takes linear time.
  void meet_holders(holder& next) {
    std::atomic<std::uint16_t>& all_checks = sketches_.sets[next.set].checks;
    std::uint32_t checks = all_checks.load(std::memory_order_relaxed);
    std::uint32_t root = components_.root_of(next.set);
    for (std::size_t end = holders_.size(); end > 0;) {
      const holder other = holders_[end - 1];
      if (!sizes_can_match(sketches_.policy, other.size, next.size)) break;
      if (components_.root_of(other.set) != root) {
        if (checks / checks_per_token <= next.size && !may_match(other, next)) {
          ++checks;
          --end;
          continue;
        }
        components_.unite(other.set, next.set);
        root = components_.root_of(next.set);
      }
      if (next.run_start == end) next.run_start = other.run_start;
      end = other.run_start;
    }
    all_checks.store(static_cast<std::uint16_t>(std::min(checks, 0xffffU)), std::memory_order_relaxed);
  }

  /// Two long sets can share very many keys, so the pairs that fail are remembered for a while.
  bool may_match(holder a, holder b) {
    if (sketches_.first_of_s > 0 && (a.set < sketches_.first_of_s) == (b.set < sketches_.first_of_s)) return false;
    const std::uint64_t pair = std::uint64_t{std::min(a.set, b.set)} << 32 | std::max(a.set, b.set);
    if (b.size > short_set && std::exchange(checked_[(hash_integer(pair) >> 40) % remembered_pairs], pair) == pair)
      return false;
    const std::size_t distance =
        signature_distance(kernels_, signature_of(a.set, rooms_[0]), signature_of(b.set, rooms_[1]));
    return can_match(sketches_.policy, a.size, b.size, distance);
  }

  wide_signature signature_of(std::uint32_t set, buffer<std::uint64_t>& room) const {
    const std::size_t words = std::size_t{1} << sketches_.sets[set].word_bits;
    return {sketches_.store.fetch(sketches_.sets[set].signature, words, room), words};
  }

  const kernel_table& kernels_;
  kept_sketches& sketches_;
  disjoint_sets& components_;
  buffer<std::uint8_t> marks_;
  buffer<std::uint64_t> spare_;
  buffer<holder> holders_;
  buffer<std::uint64_t> checked_{remembered_pairs, 0};
  std::array<buffer<std::uint64_t>, 2> rooms_;
};

}  // namespace setjoin::detail
