// The mapper of `prefix`: from a set's hashes to its visits to its keys, and the parcel of its sketch.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/screen/sketcher.hpp"
#include "setjoin/detail/mapreduce/prefix/outbox.hpp"
#include "setjoin/detail/similarity/either_way.hpp"
#include "setjoin/detail/support/check_limit.hpp"

namespace setjoin::detail {

/// For one thread.
class sketch_mapper {
 public:
  sketch_mapper(const prefix_plan& plan, const either_way& policy)
      : plan_(plan), maker_(plan.counts, policy.ref(), sketcher::extra_keys::none) {}

  /// `hashes` has one for each distinct token. False if the set matches nothing, and then nothing of it is sent.
  bool sketch(set_tag set, std::span<const std::uint64_t> hashes) {
    check_limit(hashes.size(), max_set_size, "tokens in one set");
    set_ = set;
    size_ = static_cast<std::uint32_t>(hashes.size());
    if (hashes.empty() || !maker_.sketch(hashes)) return false;
    keys_ = maker_.keys();
    prefix_ = keys_.size();
    if (plan_.is_weighted) sign_each_unit(hashes);
    return true;
  }

  /// For the round link_keys.
  void send_keys(outbox& out) {
    const wide_signature wide = maker_.signature();
    const std::size_t words = std::min(words_with_key(prefix_), wide.size());
    std::array<std::uint64_t, most_words_with_key> folded{};
    const bool needs_folding = words > 0 && words < wide.size();
    for (std::size_t word = 0; needs_folding && word < wide.size(); ++word) folded[word & (words - 1)] ^= wide[word];
    const std::string_view signature = bytes_of((needs_folding ? wide_signature(folded) : wide).first(words));
    for (const std::uint64_t key : keys_) out.send(plan_.heavy.place_of(key), set_, {size_, (key & 1) != 0, signature});
  }

  /// For the round send_sketches.
  void post_sketch(outbox& out) { out.post(set_, sent_sketch{size_, true, bytes_of(maker_.signature())}); }

 private:
  static constexpr std::size_t most_words_with_key = 4;

  /// A match differs in about as many tokens as its prefix has, and unrelated signatures differ in half of their bits.
  /// Past these lengths, a signature of so many words would rule little out.
  static std::size_t words_with_key(std::size_t prefix) noexcept {
    return prefix <= 40 ? 2 : prefix <= 104 ? most_words_with_key : 0;
  }

  /// The repeats of a heavy token make one key, but each must have a bit of its own in the signature.
  void sign_each_unit(std::span<const std::uint64_t> hashes) {
    distinct_keys_.reset(keys_.size());
    distinct_keys_.truncate(std::unique_copy(keys_.begin(), keys_.end(), distinct_keys_.data()));
    keys_ = distinct_keys_.span();
    units_.reset(hashes.size());
    for (std::size_t i = 0; i < hashes.size(); ++i)
      units_[i] = i > 0 && hashes[i] == hashes[i - 1] ? scrambled(units_[i - 1] + 1) : hashes[i];
    maker_.sketch(units_.span());
  }

  const prefix_plan& plan_;
  sketcher maker_;
  set_tag set_;
  std::uint32_t size_ = 0;
  std::size_t prefix_ = 0;
  std::span<const std::uint64_t> keys_;
  buffer<std::uint64_t> distinct_keys_;
  buffer<std::uint64_t> units_;
};

}  // namespace setjoin::detail
