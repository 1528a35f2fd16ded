// A set's *sketch*: its size, its keys and its signature. It takes no dictionary, so any thread or machine can make it.
//
// Any fixed order of the tokens makes the prefix filter exact, and here it is that of rough_counts. The keys are the
// hashes of the prefix. The first token that a matching pair shares is a key of both sets, and an *early* key of the
// smaller, which can afford to miss fewer. Tokens that tie in the order are all keys, for a longer prefix is safe too.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/screen/rough_counts.hpp"
#include "setjoin/detail/sets/token_source.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// The XOR of one bit for each token. Two sets differ in at least as many tokens as these do in bits. The number of
/// words is a power of two, and grows with the tokens that the set can afford to miss.
using wide_signature = std::span<const std::uint64_t>;

/// The number of bits in which two signatures differ, once the wider is folded to the width of the other.
inline std::size_t signature_distance(const kernel_table& kernels, wide_signature a, wide_signature b,
                                      buffer<std::uint64_t>& room) {
  if (a.size() > b.size()) std::swap(a, b);
  room.reset(a.size());
  for (std::size_t word = 0; word < a.size(); ++word) room[word] = a[word] ^ b[word];
  for (std::size_t word = a.size(); word < b.size(); ++word) room[word & (a.size() - 1)] ^= b[word];
  counted_set bits{0, 0};
  kernels.add_shared_bits(room.span(), 0, room.data(), {&bits, 1});
  return bits.overlap;
}

/// Whether sets of these sizes can match if they differ in at least `distance` tokens.
inline bool can_match(policy_ref policy, std::size_t a_size, std::size_t b_size, std::size_t distance) {
  const std::size_t overlap = std::min(std::min(a_size, b_size), (a_size + b_size - distance) / 2);
  return overlap > 0 && policy.accepts(overlap, a_size, b_size);
}

/// Makes one sketch at a time. For one thread.
class sketcher {
 public:
  /// The policy is symmetric.
  sketcher(const rough_counts& counts, policy_ref policy) : counts_(counts), policy_(policy) {}

  /// The length of the prefix of a set of this size, or 0 if it matches nothing.
  static std::size_t prefix_length(policy_ref policy, std::size_t size) {
    const size_range partners = partner_sizes(policy, size, size);
    return partners.empty() ? 0 : size - partners.min + 1;
  }

  /// How many of the tokens of a prefix that is not empty are early.
  static std::size_t early_length(policy_ref policy, std::size_t size, std::size_t prefix) {
    return size - needed_overlap(policy, size, size, size - prefix + 1) + 1;
  }

  static std::size_t signature_words(std::size_t prefix) noexcept {
    return std::bit_ceil(std::max(divide_up(bits_per_key * prefix, 64), least_words));
  }
  static std::size_t bit_of(std::uint64_t hash, std::size_t last_bit) noexcept {
    return static_cast<std::size_t>(hash >> 32) & last_bit;
  }
  static std::uint64_t key_of(std::uint64_t hash, bool is_early) noexcept {
    return (hash_integer(hash) & ~std::uint64_t{1}) | (is_early ? 1U : 0U);
  }

  /// `hashes` has one for each distinct token. False if the set matches nothing, and then it has no sketch.
  bool sketch(std::span<const std::uint64_t> hashes) {
    const std::size_t size = hashes.size();
    prefix_lengths& known = lengths_[size % lengths_.size()];
    if (known.size != size) {
      const std::size_t whole = prefix_length(policy_, size);
      known = {size, whole, whole > 0 ? early_length(policy_, size, whole) : 0};
    }
    const std::size_t prefix = known.whole;
    if (prefix == 0) return false;

    if (size <= short_set && signature_words(prefix) == least_words) {
      size <= short_set / 2 ? sketch_short<short_set / 2>(hashes, known) : sketch_short<short_set>(hashes, known);
      return true;
    }

    // Mostly the prefix is found among the rare tokens of the lowest hashes, and the others need not be looked up.
    const std::uint64_t hoped = std::min(every_hash * (prefix + prefix / 3 + 12) / size + 1, every_hash);
    auto end = static_cast<std::int32_t>(hoped);
    std::span<const std::uint64_t> ranked = sign_and_pick(hashes, prefix, hoped);
    if (ranked.size() < prefix) {
      std::memcpy(picked_.data(), hashes.data(), hashes.size_bytes());
      ranked = {picked_.data(), counts_.keep_rare(picked_.data(), picked_.data() + size)};
      end = every_hash;
    }
    const bool are_rare = ranked.size() >= prefix;
    if (!are_rare) {
      ranked = hashes;
      end = (rough_counts::highest + 1) << rough_counts::hash_bits;
    }
    places_.reset(ranked.size());
    for (std::size_t i = 0; i < ranked.size(); ++i)
      places_[i] = are_rare ? rough_counts::place_if_rare(ranked[i]) : counts_.place_of(ranked[i]);
    const cut whole = cut_after(prefix, {end, ranked.size()});
    last_place_ = whole.place;
    pick_keys(ranked, cut_after(known.early, whole).place);
    return true;
  }

  [[nodiscard]] wide_signature signature() const noexcept { return signature_.span(); }
  /// Hashes whose bits are all well mixed, but for the lowest, which marks an early key.
  [[nodiscard]] std::span<const std::uint64_t> keys() const noexcept { return keys_.span(); }
  /// About how many sampled sets have the most common key.
  [[nodiscard]] double crowding() const noexcept { return rough_counts::holders_at(last_place_ - 1); }

 private:
  static constexpr std::uint64_t every_hash = std::uint64_t{1} << rough_counts::hash_bits;
  /// With fewer, so many differences would cancel each other that sets well below the threshold would pass.
  static constexpr std::size_t bits_per_key = 6;
  static constexpr std::size_t least_words = 2;

  static constexpr std::size_t short_set = 32;

  struct prefix_lengths {
    std::size_t size;
    std::size_t whole;
    std::size_t early;
  };

  struct cut {
    std::int32_t place;
    std::size_t tokens_before;
  };

  /// Makes the signature, and returns the rare tokens whose places are below `end`.
  std::span<const std::uint64_t> sign_and_pick(std::span<const std::uint64_t> hashes, std::size_t prefix,
                                               std::uint64_t end) {
    signature_.reset(signature_words(prefix));
    if (flags_.size() < 64 * signature_.size()) flags_.assign(64 * signature_.size(), 0);
    picked_.reset(hashes.size() + 1);
    char* const flags = flags_.data();
    const std::size_t last_bit = 64 * signature_.size() - 1;
    const std::uint64_t last_hash = (end << (64 - rough_counts::hash_bits)) - 1;
    std::uint64_t* const picked = picked_.data();
    std::size_t count = 0;
    SETJOIN_UNROLL(4)
    for (const std::uint64_t hash : hashes) {
      flags[bit_of(hash, last_bit)] ^= 1;
      picked[count] = hash;
      count += hash <= last_hash ? 1 : 0;
    }
    take_bits(flags, signature_.size(), signature_.data());
    std::uint64_t* const next = picked + count;
    return {picked_.data(), counts_.keep_rare(picked_.data(), next)};
  }

  /// It counts the tokens before each one, for all at once. It takes no spare key, for one is many to a short set.
  template <std::size_t Most>
  void sketch_short(std::span<const std::uint64_t> hashes, prefix_lengths lengths) {
    std::array<std::int32_t, Most> places{};
    std::uint64_t both_words = 0;
    std::uint64_t second_word = 0;
    for (std::size_t i = 0; i < hashes.size(); ++i) {
      const std::size_t bit = bit_of(hashes[i], 64 * least_words - 1);
      both_words ^= std::uint64_t{1} << bit % 64;
      second_word ^= std::uint64_t{bit / 64} << bit % 64;
      places[i] = counts_.place_of(hashes[i]);
    }
    const std::array<std::uint64_t, least_words> words{both_words ^ second_word, second_word};
    signature_.reset(least_words);
    std::memcpy(signature_.data(), words.data(), sizeof words);

    std::array<std::uint32_t, Most> before{};
    for (std::size_t i = 0; i < hashes.size(); ++i) {
      for (std::size_t other = 0; other < Most; ++other) before[other] += places[i] < places[other] ? 1U : 0U;
    }
    keys_.reset(hashes.size() + 1);
    std::uint64_t* next = keys_.data();
    std::int32_t last = 0;
    for (std::size_t i = 0; i < hashes.size(); ++i) {
      const std::int32_t is_key = before[i] < lengths.whole ? 1 : 0;
      *next = key_of(hashes[i], before[i] < lengths.early);
      next += is_key;
      last = std::max(last, places[i] & -is_key);
    }
    keys_.truncate(next);
    last_place_ = last + 1;
  }

  [[nodiscard]] SETJOIN_NEVER_INLINE std::size_t count_below(std::int32_t end) const noexcept {
    std::uint32_t count = 0;
    for (const std::int32_t place : places_) count += place < end ? 1U : 0U;
    return count;
  }

  /// A place up to `end` that at least `wanted` tokens come before, and seldom many more. Counting is so much faster
  /// than sorting that it is searched for: by interpolation, with a halving at every third step.
  [[nodiscard]] cut cut_after(std::size_t wanted, cut end) const noexcept {
    const std::size_t spare = wanted / 32 + 1;
    cut first{0, 0};
    for (std::size_t step = 1; end.tokens_before > wanted + spare && end.place - first.place > 1; ++step) {
      const auto width = static_cast<std::uint64_t>(end.place - first.place - 1);
      const std::uint64_t ahead = step % 3 == 0 ? width / 2
                                                : width * (wanted + spare / 2 - first.tokens_before) /
                                                      (end.tokens_before - first.tokens_before);
      const std::int32_t place = first.place + 1 + static_cast<std::int32_t>(ahead);
      const std::size_t before = count_below(place);
      (before < wanted ? first : end) = {place, before};
    }
    return end;
  }

  void pick_keys(std::span<const std::uint64_t> ranked, std::int32_t early_end) {
    keys_.reset(ranked.size() + 1);
    std::uint64_t* next = keys_.data();
    const std::int32_t* place = places_.data();
    for (const std::int32_t end = last_place_; const std::uint64_t hash : ranked) {
      *next = key_of(hash, *place < early_end);
      next += *place++ < end ? 1 : 0;
    }
    keys_.truncate(next);
  }

  const rough_counts& counts_;
  policy_ref policy_;
  buffer<prefix_lengths> lengths_{1024, {}};  // A cache.
  buffer<std::uint64_t> signature_;
  buffer<char> flags_;  // All zeros between sets.
  buffer<std::uint64_t> picked_;
  buffer<std::int32_t> places_;
  buffer<std::uint64_t> keys_;
  std::int32_t last_place_ = 0;  // The keys come before it.
};

}  // namespace setjoin::detail
