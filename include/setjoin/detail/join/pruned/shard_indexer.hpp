// Grouping a shard's tuples by element.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/pruned/prefix_shards.hpp"
#include "setjoin/detail/join/pruned/shard_index.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/detail/tree/linear_tree_builder.hpp"

namespace setjoin::detail {

/// The elements that are too much for one task.
struct heavy_elements {
  std::uint64_t pairs;
  std::uint64_t tuples;
};

/// One worker's state.
class shard_indexer {
 public:
  /// `sides` is R's, and S's unless it is a self-join.
  void load(const shard_batch& batch, std::size_t shard, const object_array<side_prefixes>& sides,
            const object_array<prefix_shards>& shards) {
    batch_ = batch;
    shard_ = shard;
    self_ = sides.size() == 1;
    for (std::size_t i = 0; i < sides.size(); ++i) {
      side& loaded = sides_[i];
      loaded.sets = sides[i].sets;
      loaded.words = shards[i][shard];
      // As the paper advises, the tree goes on the side where it costs less.
      loaded.has_tree = self_ || (sides[0].tuples < sides[1].tuples) == (i == 0);
      check_limit(loaded.words.size() / shards[i].stride(), max_tuples, "tokens in one tree");
      loaded.counts.assign(batch.scheme.slots, 0);
      for (std::size_t at = 0; at < loaded.words.size(); at += shards[i].stride()) {
        ++loaded.counts[prefix_posting{&loaded.words[at]}.slot()];
      }
    }
  }

  /// Indexes the elements that have any precandidate: the heavy ones in `heavy`, and the others in `light`.
  void build(heavy_elements from, shard_index& light, shard_index& heavy) {
    light_slots_.reset(batch_.scheme.slots + 1);
    heavy_slots_.clear();
    std::size_t lights = 0;
    for (std::uint32_t slot = 0; slot < batch_.scheme.slots; ++slot) {
      const std::uint64_t in_r = sides_[0].counts[slot];
      const std::uint64_t pairs = self_ ? in_r * (in_r - 1) / 2 : in_r * sides_[1].counts[slot];
      const std::uint64_t tuples = in_r + (self_ ? 0 : sides_[1].counts[slot]);
      if (pairs >= from.pairs || (tuples >= from.tuples && pairs > 0)) {
        heavy_slots_.push_back(slot);
      } else {
        light_slots_[lights] = slot;
        lights += pairs > 0 ? 1U : 0U;
      }
    }
    index({light_slots_.data(), lights}, light);
    index(heavy_slots_.span(), heavy);
  }

 private:
  struct side {
    const ranked_sets* sets = nullptr;
    std::span<const std::uint32_t> words;
    bool has_tree = false;
    buffer<std::uint32_t> counts;
  };

  /// Where a slot's next tuple goes. Those of slots that were not chosen all go to one spare place, with no branch.
  struct cursor {
    std::uint32_t next;
    std::uint32_t step;
  };

  SETJOIN_NEVER_INLINE void index(std::span<const std::uint32_t> slots, shard_index& out) {
    out.self = self_;
    out.elements.reset(slots.size());
    if (slots.empty()) return;
    for (std::size_t i = 0; i < slots.size(); ++i) out.elements[i] = batch_.scheme.element_at(shard_, slots[i]);
    group(sides_[0], slots, out.r);
    if (!self_) group(sides_[1], slots, out.s_unless_self);
  }

  SETJOIN_NEVER_INLINE void group(const side& from, std::span<const std::uint32_t> slots, posting_columns& out) {
    out.starts.assign(slots.size() + 1, 0);
    for (std::size_t i = 0; i < slots.size(); ++i) out.starts[i + 1] = out.starts[i] + from.counts[slots[i]];
    const std::uint32_t total = out.starts.back();
    cursors_.assign(batch_.scheme.slots, {total, 0});
    for (std::size_t i = 0; i < slots.size(); ++i) cursors_[slots[i]] = {out.starts[i], 1};

    out.has_tree = from.has_tree;
    out.stride = std::size_t{total} + column_width;
    out.places.reset(out.stride);
    out.bits.reset(out.stride * batch_.words);
    buffer<std::uint32_t>& sets = from.has_tree ? tree_input_ : out.lists;
    sets.reset(out.stride);
    with_words(batch_.words, [&](auto words) { scatter<words>(from, out, sets.data()); });
    if (from.has_tree) builder_.build({out.starts.data(), sets.data(), slots.size()}, out.tree);
  }

  template <std::size_t Words>
  void scatter(const side& from, posting_columns& out, std::uint32_t* sets) {
    const size_class* const classes = from.sets->classes.data();
    std::uint32_t index = 0;
    for (std::size_t at = 0; at < from.words.size(); at += prefix_posting::head_words + Words) {
      const prefix_posting tuple{&from.words[at]};
      if (tuple.set() >= classes[index].end) index = from.sets->class_of[tuple.set()];
      cursor& to = cursors_[tuple.slot()];
      const std::size_t place = to.next;
      to.next += to.step;
      sets[place] = tuple.set();
      out.places[place] = {index, tuple.position()};
      SETJOIN_UNROLL(8)
      for (std::size_t word = 0; word < Words; ++word) out.bits[word * out.stride + place] = tuple.signature()[word];
    }
  }

  shard_batch batch_{};
  std::size_t shard_ = 0;
  bool self_ = false;
  std::array<side, 2> sides_;
  buffer<std::uint32_t> light_slots_;
  buffer<std::uint32_t> heavy_slots_;
  buffer<cursor> cursors_;
  buffer<std::uint32_t> tree_input_;
  linear_tree_builder builder_;
};

}  // namespace setjoin::detail
