// The *screen*: ruling sets out by their hashes, before any token is numbered.
//
// It gives each set a sketch, links the sets whose sketches could be those of a match, and returns the components as
// blocks. Only those are then numbered and joined, one at a time. Two tokens with one hash can cost time, but no pair.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/join/screen/copy_finder.hpp"
#include "setjoin/detail/join/screen/screen_limits.hpp"
#include "setjoin/detail/join/screen/shared_counter.hpp"
#include "setjoin/detail/join/screen/token_interner.hpp"
#include "setjoin/detail/similarity/either_way.hpp"
#include "setjoin/detail/similarity/promise.hpp"

namespace setjoin::detail {

/// Call `count_sample`, and then `run` once.
class screen {
 public:
  /// Throws std::invalid_argument if the policy breaks its promise.
  screen(const task_runner& runner, const token_source& source, policy_ref policy, screen_limits limits = {})
      : runner_(runner), source_(source), either_{policy}, limits_(limits) {
    for (std::size_t set = 0; set < source.count(); ++set) {
      const std::size_t size = source.likely_size(set);
      tokens_ += size;
      largest_ = std::max(largest_, size);
    }
    const std::size_t largest = std::min(largest_, max_set_size);
    either_.policy = checked(policy, largest, largest, tokens_, false);
    stride_ = std::max(std::min(tokens_ / least_sample + 1, usual_stride), divide_up(tokens_, limits.sampled_tokens));
  }

  [[nodiscard]] std::size_t likely_tokens() const noexcept { return tokens_; }
  [[nodiscard]] std::size_t likely_largest() const noexcept { return largest_; }

  void count_sample() {
    counts_ = rough_counts(std::min(tokens_ / stride_, limits_.sampled_tokens - 1));
    const chunking cut{source_.count(), divide_up(source_.count(), stride_)};
    shared_counter counter(counts_, runner_.size());
    const auto add = [&](std::size_t set, std::span<const std::uint64_t> hashes, unsigned worker) {
      counter.add(hashes, set, worker);
    };
    const auto is_usual = [&](std::size_t set, unsigned worker) {
      if (!is_oversized(set)) return true;
      limits_.oversize->read_set(set, worker, [&](std::span<const std::uint64_t> hashes) { add(set, hashes, worker); });
      return false;
    };
    for_each_set(cut, is_usual, add);
    counter.finish();
    counts_.mark_common();
  }

  /// About the share of the tokens that is in sets whose keys are too common to rule much out.
  [[nodiscard]] double crowded_share() const {
    constexpr std::size_t tried_sets = 128;
    constexpr std::size_t longest_tried = 4096;  // A longer set would sway the share, and is seldom crowded.
    constexpr double most_holders = 200;
    const chunking cut{source_.count(), std::min(source_.count(), tried_sets)};
    distinct_reader reader;
    sketcher maker(counts_, either_.ref(), sketcher::extra_keys::none);
    std::size_t tokens = 1;
    std::size_t crowded = 0;
    for (std::size_t i = 0; i < cut.count; ++i) {
      const std::size_t size = std::min(source_.likely_size(cut.first(i)), longest_tried);
      tokens += size;
      if (size == longest_tried || !maker.sketch(reader.read(source_, cut.first(i)))) continue;
      crowded += maker.crowding() * static_cast<double>(stride_) > most_holders ? size : 0;
    }
    return static_cast<double>(crowded) / static_cast<double>(tokens);
  }

  /// The components, with each set's size. A set that is alone in its component gets the size 0. `report` gets the
  /// share that is done.
  set_blocks run(const kernel_table& kernels, word_store& store, function_ref<void(double)> report) {
    kept_sketches sketches(source_, either_.ref(), store);
    disjoint_sets components(source_.count());
    link(kernels, sketches, components, report);

    constexpr std::uint32_t alone = 0;
    set_blocks blocks;
    blocks.count = 1;
    blocks.sizes.assign(source_.count(), 0);
    for (std::size_t side = 0; side < 2; ++side) blocks.of_set[side].assign(source_.counts[side], alone);
    const auto block_of = [&](std::size_t set) -> std::uint32_t& {
      return set < source_.counts[0] ? blocks.of_set[0][set] : blocks.of_set[1][set - source_.counts[0]];
    };
    for (std::uint32_t set = 0; set < source_.count(); ++set) {
      kept_sketches::sketch& copy = sketches.sets[set];
      if (copy.word_bits != kept_sketches::copied) continue;
      copy.size = sketches.sets[copy.signature].size;
      if (copy.size == 0) continue;
      blocks.copies.push_back({set, static_cast<std::uint32_t>(copy.signature)});
      components.unite(set, blocks.copies.back()[1]);
    }
    for (std::uint32_t set = 0; set < source_.count(); ++set) {
      const std::uint32_t root = components.root_of(set);
      if (root == set) continue;
      if (block_of(root) == alone) block_of(root) = static_cast<std::uint32_t>(blocks.count++);
      block_of(set) = block_of(root);
      blocks.sizes[set] = sketches.sets[set].size;
      blocks.sizes[root] = sketches.sets[root].size;
    }
    return blocks;
  }

 private:
  static constexpr std::size_t usual_stride = 20;
  static constexpr std::size_t least_sample = 1 << 16;
  static constexpr std::size_t keys_per_shard = 1 << 15;
  static constexpr double share_of_sketching = 0.8;

  [[nodiscard]] bool is_oversized(std::size_t set) const {
    return limits_.oversize != nullptr && limits_.oversize->takes_set(set);
  }

  /// Takes one set from each stretch of `cut`, and if it `is_wanted`, calls `use(set, hashes, worker)`, on any thread.
  void for_each_set(chunking cut, function_ref<bool(std::size_t, unsigned)> is_wanted,
                    function_ref<void(std::size_t, std::span<const std::uint64_t>, unsigned)> use) const {
    const chunking tasks{cut.count,
                         std::min(cut.count, tokens_ / (cut.items / (cut.count + 1) + 1) / steps_per_task + 1)};
    per_worker<distinct_reader> readers(runner_);
    runner_.for_each(tasks.count, [&](std::size_t task, unsigned worker) {
      for (std::size_t i = tasks.first(task), end = tasks.end(task); i < end; ++i) {
        const std::size_t set = cut.count < cut.items ? cut.draw(i) : i;
        if (i + 1 < end) source_.expect(cut.count < cut.items ? cut.draw(i + 1) : i + 1);
        if (is_wanted(set, worker)) use(set, readers.get(worker).read(source_, set), worker);
      }
    });
  }

  void link(const kernel_table& kernels, kept_sketches& sketches, disjoint_sets& components,
            function_ref<void(double)> report) {
    constexpr std::size_t typical_size = 1000;
    const std::size_t keys = tokens_ / typical_size * sketcher::prefix_length(sketches.policy, typical_size);
    const std::size_t shard_count = std::min(std::bit_ceil(keys / keys_per_shard / 2 + 1), limits_.shards);
    object_array<key_shards> shards(runner_.size());
    for (unsigned worker = 0; worker < runner_.size(); ++worker)
      shards.emplace_back(&sketches.store, shard_count, worker);
    sketch_all(sketches, shards, report);
    counts_ = rough_counts(0);
    if (limits_.oversize != nullptr) limits_.oversize->end_sets();

    struct worker_state {
      key_linker linker;
      buffer<std::uint64_t> entries = {};
      buffer<std::uint64_t> room = {};
      worker_state(const kernel_table& table, kept_sketches& kept, disjoint_sets& links) : linker(table, kept, links) {}
    };
    per_worker<worker_state> states(runner_);
    runner_.for_each(shard_count, [&](std::size_t shard, unsigned worker) {
      worker_state& state = states.get(worker, kernels, sketches, components);
      std::size_t size = 0;
      for (const key_shards& each : shards) size += each.size_of(shard);
      const auto read = [&](word_taker take) {
        for (const key_shards& each : shards) each.read(shard, state.room, take);
      };
      if (size > limits_.shard_entries) {
        limits_.oversize->link_shard(size, read, state.entries, state.linker, components);
      } else {
        state.entries.reset(size + 1);
        std::uint64_t* next = state.entries.data();
        read([&](std::span<const std::uint64_t> page) { next = std::copy(page.begin(), page.end(), next); });
        state.entries.truncate(next);
        state.linker.link(state.entries);
      }
      report(share_of_sketching +
             (1 - share_of_sketching) * static_cast<double>(shard) / static_cast<double>(shard_count));
    });
  }

  void sketch_all(kept_sketches& sketches, object_array<key_shards>& shards, function_ref<void(double)> report) const {
    per_worker<sketcher> makers(runner_);
    const auto extra = sketcher::extra_keys::some;
    const std::size_t count = source_.count();
    copy_finder copies(source_);
    const auto keep = [&](std::size_t set, oversize_handler::sketch made, unsigned worker) {
      check_limit(made.size, max_set_size, "tokens in one set");
      report(share_of_sketching * static_cast<double>(set) / static_cast<double>(count));
      if (made.signature.empty()) return;
      kept_sketches::sketch& kept = sketches.sets[set];
      kept.size = static_cast<std::uint32_t>(made.size);
      kept.signature = sketches.store.keep(made.signature, worker);
      kept.word_bits = static_cast<std::uint8_t>(std::countr_zero(made.signature.size()));
      kept.keys_to_share.store(made.shared_keys, std::memory_order_relaxed);
    };
    const auto is_usual = [&](std::size_t set, unsigned worker) {
      if (is_oversized(set)) {
        const auto add = [&](std::span<const std::uint64_t> keys) { shards[worker].add(keys, set); };
        keep(set, limits_.oversize->sketch_set(set, worker, counts_, sketches.policy, add), worker);
        return false;
      }
      const std::size_t original = copies.original_of(set);
      sketches.sets[set].signature = original;
      sketches.sets[set].word_bits = original != set ? kept_sketches::copied : 0;
      return original == set;
    };
    for_each_set(
        {count, count}, is_usual, [&](std::size_t set, std::span<const std::uint64_t> hashes, unsigned worker) {
          sketcher& maker = makers.get(worker, counts_, sketches.policy, extra);
          const bool can_match = maker.sketch(hashes);
          if (set + 1 < count) copies.expect(set + 1);
          keep(set, {hashes.size(), can_match ? maker.signature() : wide_signature(), maker.shared_keys()}, worker);
          if (can_match) shards[worker].add(maker.keys(), set);
        });
  }

  task_runner runner_;
  const token_source& source_;
  either_way either_;
  screen_limits limits_;
  std::size_t tokens_ = 0;
  std::size_t largest_ = 0;
  std::size_t stride_ = 1;  // One set in so many is sampled.
  rough_counts counts_{0};
};

}  // namespace setjoin::detail
