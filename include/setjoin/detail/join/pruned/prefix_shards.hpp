// The tuples of one side's prefixes, each with its signature, dealt by element into shards that fit a core's cache.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/pruned/pass_filter.hpp"
#include "setjoin/detail/join/pruned/signature.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/bucket_layout.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// Neighbouring ranks go to different shards, so that each gets its part of the frequent elements.
struct shard_scheme {
  static constexpr std::size_t most_slots = 65536;

  std::uint32_t first_element;
  unsigned bits;
  std::size_t slots;  ///< Elements in a shard.

  [[nodiscard]] std::size_t count() const noexcept { return std::size_t{1} << bits; }
  [[nodiscard]] std::size_t shard_of(std::uint32_t element) const noexcept {
    return (element - first_element) & (count() - 1);
  }
  [[nodiscard]] std::uint32_t slot_of(std::uint32_t element) const noexcept {
    return (element - first_element) >> bits;
  }
  [[nodiscard]] std::uint32_t element_at(std::size_t shard, std::size_t slot) const noexcept {
    return first_element + static_cast<std::uint32_t>(slot << bits | shard);
  }
};

/// A tuple is two words, followed by the signature of its set from the element on.
struct prefix_posting {
  static constexpr std::size_t head_words = 2;

  /// A prefix is stored up to here, and later tuples repeat this position and its signature. That only weakens the
  /// filters.
  static constexpr std::size_t last_position = 65535 - 255;  // So that one more weight still fits 16 bits.

  const std::uint32_t* words;

  [[nodiscard]] std::uint32_t set() const noexcept { return words[0]; }
  [[nodiscard]] std::uint32_t slot() const noexcept { return words[1] & 0xffff; }
  [[nodiscard]] std::uint32_t position() const noexcept { return words[1] >> 16; }
  [[nodiscard]] const std::uint32_t* signature() const noexcept { return words + head_words; }
};

/// The shards from `first` to `end`. Where all would take too much memory at once, they come in several such batches.
struct shard_batch {
  shard_scheme scheme;
  std::size_t words;
  std::size_t first;
  std::size_t end;
};

class prefix_shards {
 public:
  void assign(const task_runner& runner, const side_prefixes& side, const shard_batch& batch) {
    batch_ = batch;
    const token_chunking cut(runner, *side.sets);
    const std::size_t shards = batch.end - batch.first;
    const auto for_each_class = [&](std::size_t chunk, auto visit) {
      side.sets->for_each_class(
          cut.first(chunk), cut.end(chunk), [&](std::uint32_t index, std::uint32_t first, std::uint32_t end) {
            if (side.lengths[index] > 0) {
              visit(prefixes{*side.sets, side.sets->classes[index], {first, end}, side.lengths[index]});
            }
          });
    };
    bucket_layout layout(runner, cut.count(), shards + 1, [&](std::size_t chunk, std::size_t* counts) {
      for_each_class(chunk, [&](prefixes of) {
        side.sets->weights ? count<true>(batch, of, counts) : count<false>(batch, of, counts);
      });
    });
    starts_.clear();
    for (std::size_t shard = 0; shard <= shards; ++shard) starts_.push_back(layout.start(shard) * stride());
    words_.reset(starts_.back());
    runner.fault_in(words_.data(), words_.size());
    layout.fill([&](std::size_t chunk, std::size_t* next) {
      for_each_class(chunk, [&](prefixes of) {
        with_words(batch.words, [&](auto words) {
          (side.sets->weights ? place<words, true> : place<words, false>)(batch, of, next, words_.data());
        });
      });
    });
  }

  [[nodiscard]] std::size_t stride() const noexcept { return prefix_posting::head_words + batch_.words; }

  /// The words of a shard's tuples, by rising set.
  [[nodiscard]] std::span<const std::uint32_t> operator[](std::size_t shard) const noexcept {
    return {words_.data() + starts_[shard - batch_.first], words_.data() + starts_[shard - batch_.first + 1]};
  }

 private:
  /// Neighbouring sets of one size.
  struct prefixes {
    const ranked_sets& all;
    size_class of_size;
    set_window sets;
    std::size_t length;

    /// Calls `visit(set, tokens, prefix)`, but not for a set that no other can share an element of its prefix with.
    template <bool IsWeighted, class Visit>
    void for_each(std::uint32_t first_shared, Visit visit) const {
      set_view tokens = all.in_class(of_size, sets.first).first(0);
      for (std::uint32_t set = sets.first; set < sets.end; ++set) {
        tokens = IsWeighted ? all.in_class(of_size, set) : set_view(tokens.data() + tokens.size(), of_size.size);
        const set_view prefix = IsWeighted ? all.weights.prefix(tokens, length) : tokens.first(length);
        if (prefix.back() >= first_shared) visit(set, tokens, prefix);
      }
    }
  };

  /// One bucket past the batch's shards takes the elements that are left out.
  static std::size_t bucket_of(const shard_batch& batch, std::uint32_t element) noexcept {
    const std::size_t left_out = batch.end - batch.first;
    return std::min(
        (batch.scheme.shard_of(element) - batch.first) | (element < batch.scheme.first_element ? left_out : 0),
        left_out);
  }

  template <bool IsWeighted>
  static void count(shard_batch batch, prefixes of, std::size_t* counts) noexcept {
    of.for_each<IsWeighted>(batch.scheme.first_element,
                            [&](std::uint32_t /*set*/, set_view /*tokens*/, set_view prefix) {
                              for (const std::uint32_t element : prefix) ++counts[bucket_of(batch, element)];
                            });
  }

  template <std::size_t Words, bool IsWeighted>
  static void place(shard_batch batch, prefixes of, std::size_t* next, std::uint32_t* out) noexcept {
    constexpr std::size_t stride = prefix_posting::head_words + Words;
    std::array<std::uint32_t, stride> nowhere;  // Written in place of a branch that could not be predicted.
    const weight_table weights = of.all.weights;
    of.for_each<IsWeighted>(batch.scheme.first_element, [&](std::uint32_t set, set_view tokens, set_view prefix) {
      signature<Words> bits;
      const auto flip = [&](std::uint32_t token) { IsWeighted ? bits.flip(token, weights[token]) : bits.flip(token); };
      SETJOIN_UNROLL(4)
      for (const std::uint32_t token : tokens) flip(token);
      std::uint32_t position = 0;
      for (const std::uint32_t element : prefix) {
        const std::size_t bucket = bucket_of(batch, element);
        const std::size_t index = next[bucket]++;
        std::uint32_t* const tuple = bucket < batch.end - batch.first ? out + index * stride : nowhere.data();
        prefetch_past(tuple);
        tuple[0] = set;
        tuple[1] = position << 16 | batch.scheme.slot_of(element);
        SETJOIN_UNROLL(8)
        for (std::size_t word = 0; word < Words; ++word) tuple[prefix_posting::head_words + word] = bits.word(word);
        if (position >= prefix_posting::last_position) continue;
        flip(element);
        position += IsWeighted ? weights[element] : 1;
      }
    });
  }

  shard_batch batch_{};
  buffer<std::size_t> starts_;
  buffer<std::uint32_t> words_;
};

}  // namespace setjoin::detail
