// A set's *sketch*: its size, its keys and its signature. It takes no dictionary, so any thread or machine can make it.
//
// Any fixed order of the tokens makes the prefix filter exact, and here it is that of rough_counts. The keys are the
// hashes of the prefix. The first token that a matching pair shares is a key of both sets, and an *early* key of the
// smaller, which can afford to miss fewer. Tokens that tie in the order are all keys, for a longer prefix is safe too.
// With n *extra* keys in each set, the same holds of the first n + 1 shared tokens.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/screen/rough_counts.hpp"
#include "setjoin/detail/sets/hash_kernels.hpp"
#include "setjoin/detail/sets/token_source.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// The XOR of one bit for each token. Two sets differ in at least as many tokens as these do in bits. The number of
/// words is a power of two, and grows with the tokens that the set can afford to miss.
using wide_signature = std::span<const std::uint64_t>;

/// The number of bits in which two signatures differ, once the wider is folded to the width of the other.
inline std::size_t signature_distance(const kernel_table& kernels, wide_signature a, wide_signature b) {
  if (a.size() > b.size()) std::swap(a, b);
  return kernels.folded_distance(a, b);
}

/// Whether sets of these sizes can match if they differ in at least `distance` tokens.
inline bool can_match(policy_ref policy, std::size_t a_size, std::size_t b_size, std::size_t distance) {
  const std::size_t overlap = std::min(std::min(a_size, b_size), (a_size + b_size - distance) / 2);
  return overlap > 0 && policy.accepts(overlap, a_size, b_size);
}

/// Makes one sketch at a time. For one thread.
class sketcher {
 public:
  enum class extra_keys : bool { none, some };

  /// The policy is symmetric.
  sketcher(const rough_counts& counts, policy_ref policy, extra_keys extra)
      : counts_(counts), policy_(policy), extra_(extra) {}

  /// The length of the prefix of a set of this size, or 0 if it matches nothing.
  static std::size_t prefix_length(policy_ref policy, std::size_t size) {
    const size_range partners = partner_sizes(policy, size, size);
    return partners.empty() ? 0 : size - partners.min + 1;
  }

  struct key_counts {
    std::size_t size;    ///< Of the set.
    std::size_t prefix;  ///< If it is 0, so are the rest.
    std::size_t all;
    std::size_t early;
    std::uint8_t shared;  ///< It has at least so many in common with any set that it matches.
  };

  static key_counts count_keys(policy_ref policy, std::size_t size, extra_keys extra) {
    const std::size_t prefix = prefix_length(policy, size);
    if (prefix == 0) return {size, 0, 0, 0, 0};
    const auto extra_for = [&](std::size_t tokens) {
      return extra == extra_keys::some ? std::min(tokens / tokens_per_extra_key, most_extra_keys) : 0;
    };
    const std::size_t least_partner = size - prefix + 1;
    const std::size_t early = size - needed_overlap(policy, size, size, least_partner) + 1;
    return {size, prefix, std::min(prefix + extra_for(size), size), std::min(early + extra_for(size), size),
            static_cast<std::uint8_t>(extra_for(least_partner) + 1)};
  }

  static std::size_t signature_words(std::size_t prefix) noexcept {
    return std::bit_ceil(std::max(divide_up(bits_per_key * prefix, 64), least_words));
  }
  /// As hash_kernels::flip_and_pick has it.
  static std::size_t bit_of(std::uint64_t hash, std::size_t last_bit) noexcept {
    return static_cast<std::size_t>(hash >> 32) & last_bit;
  }

  /// `hashes` has one for each distinct token. False if the set matches nothing, and then it has no sketch.
  bool sketch(std::span<const std::uint64_t> hashes) {
    const std::size_t size = hashes.size();
    key_counts& known = counts_by_size_[size % counts_by_size_.size()];
    if (known.size != size) known = count_keys(policy_, size, extra_);
    const std::size_t wanted = known.all;
    if (wanted == 0) return false;
    shared_keys_ = known.shared;

    if (size <= short_set && signature_words(known.prefix) == least_words) {
      size <= short_set / 2 ? sketch_short<short_set / 2>(hashes, known) : sketch_short<short_set>(hashes, known);
      return true;
    }

    // Mostly the prefix is found among the rare tokens of the lowest hashes, and the others need not be looked up.
    const std::uint64_t hoped = std::min(every_hash * (wanted + wanted / 3 + 12) / size + 1, every_hash);
    auto end = static_cast<std::int32_t>(hoped);
    std::span<const std::uint64_t> ranked = sign_and_pick(hashes, known.prefix, hoped);
    if (ranked.size() < wanted) {
      std::memcpy(picked_.data(), hashes.data(), hashes.size_bytes());
      ranked = {picked_.data(), counts_.keep_rare(picked_.data(), picked_.data() + size)};
      end = every_hash;
    }
    const bool are_rare = ranked.size() >= wanted;
    if (!are_rare) {
      ranked = hashes;
      end = (rough_counts::highest + 1) << rough_counts::hash_bits;
    }
    places_.reset(ranked.size());
    for (std::size_t i = 0; i < ranked.size(); ++i)
      places_[i] = are_rare ? rough_counts::place_if_rare(ranked[i]) : counts_.place_of(ranked[i]);
    const cut whole = cut_after(wanted, {end, ranked.size()});
    last_place_ = whole.place;
    keys_.reset(ranked.size() + hash_kernels::spare);
    keys_.truncate(
        kernels_.pick_marked(ranked, places_.data(), cut_after(known.early, whole).place, whole.place, keys_.data()));
    return true;
  }

  [[nodiscard]] wide_signature signature() const noexcept { return signature_.span(); }
  /// Each is a marked_hash, with the mark if it is early.
  [[nodiscard]] std::span<const std::uint64_t> keys() const noexcept { return keys_.span(); }
  [[nodiscard]] std::uint8_t shared_keys() const noexcept { return shared_keys_; }
  /// About how many sampled sets have the most common key.
  [[nodiscard]] double crowding() const noexcept { return rough_counts::holders_at(last_place_ - 1); }

 private:
  static constexpr std::uint64_t every_hash = std::uint64_t{1} << rough_counts::hash_bits;
  /// With fewer, so many differences would cancel each other that sets well below the threshold would pass.
  static constexpr std::size_t bits_per_key = 6;
  static constexpr std::size_t least_words = 2;

  static constexpr std::size_t tokens_per_extra_key = 64;
  static constexpr std::size_t most_extra_keys = 254;

  static constexpr std::size_t short_set = 32;

  struct cut {
    std::int32_t place;
    std::size_t tokens_before;
  };

  /// Makes the signature, and returns the rare tokens whose places are below `end`.
  std::span<const std::uint64_t> sign_and_pick(std::span<const std::uint64_t> hashes, std::size_t prefix,
                                               std::uint64_t end) {
    signature_.reset(signature_words(prefix));
    if (flags_.size() < 64 * signature_.size()) flags_.assign(64 * signature_.size(), 0);
    picked_.reset(hashes.size() + hash_kernels::spare);
    const std::uint64_t last_hash = (end << (64 - rough_counts::hash_bits)) - 1;
    const std::uint64_t* const picked_end =
        kernels_.flip_and_pick(hashes, {flags_.data(), 64 * signature_.size()}, last_hash, picked_.data());
    take_bits(flags_.data(), signature_.size(), signature_.data());
    return {picked_.data(), counts_.keep_rare(picked_.data(), picked_end)};
  }

  /// It counts the tokens before each one, for all at once. It takes no spare key, for one is many to a short set.
  template <std::size_t Most>
  void sketch_short(std::span<const std::uint64_t> hashes, key_counts wanted) {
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
      const std::int32_t is_key = before[i] < wanted.all ? 1 : 0;
      *next = marked_hash(hashes[i], before[i] < wanted.early);
      next += is_key;
      last = std::max(last, places[i] & -is_key);
    }
    keys_.truncate(next);
    last_place_ = last + 1;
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
      const std::size_t before = kernels_.count_below(places_.span(), place);
      (before < wanted ? first : end) = {place, before};
    }
    return end;
  }

  const hash_kernels& kernels_ = hash_kernels_for_cpu();
  const rough_counts& counts_;
  policy_ref policy_;
  extra_keys extra_;
  buffer<key_counts> counts_by_size_{1024, {}};  // A cache.
  buffer<std::uint64_t> signature_;
  buffer<char> flags_;  // All zeros between sets.
  buffer<std::uint64_t> picked_;
  buffer<std::int32_t> places_;
  buffer<std::uint64_t> keys_;
  std::uint8_t shared_keys_ = 0;
  std::int32_t last_place_ = 0;  // The keys come before it.
};

}  // namespace setjoin::detail
