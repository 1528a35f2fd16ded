// The method `pruned`: element by element over the sets' prefixes, with signatures.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/join/pruned/block_scanner.hpp"
#include "setjoin/detail/join/pruned/pass_filter.hpp"
#include "setjoin/detail/join/pruned/prefix_shards.hpp"
#include "setjoin/detail/join/pruned/shard_indexer.hpp"
#include "setjoin/detail/join/pruned/short_list_scanner.hpp"
#include "setjoin/detail/join/pruned/signature_filter.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/support/radix_sort.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

struct pruned_settings {
  std::size_t words = 2;     ///< The signatures' width.
  double precandidates = 0;  ///< About how often two sets have an element in both their prefixes.
};

/// A worker indexes a shard and joins its elements at once, while they are in its cache. Only heavy elements are kept
/// for a second round, in which each block of their large sets is a task.
class pruned_join {
 public:
  pruned_join(const task_runner& runner, const kernel_table& kernels, const ranked_input& input,
              const join_passes& passes, pruned_settings settings)
      : kernels_(kernels), words_(settings.words), sides_(prefixes_of(input, passes)) {
    for (const join_pass& pass : passes) filters_.emplace_back(runner, pass);
    if (!input.self) either_way_.emplace_back(runner, passes[0], &passes[1]);
    plan_shards(runner, input);
    if (runner.size() > 1) {
      heavy_ = {std::max(static_cast<std::uint64_t>(settings.precandidates) / (tasks_per_worker * runner.size()),
                         least_heavy_pairs),
                least_heavy_tuples};
    }
  }

  /// Call it once.
  void run(const probe_context& context) {
    per_worker<worker_state> states(context.runner);
    const auto state_of = [&](unsigned worker) -> worker_state& {
      return states.get(worker, *this, context.writers[worker]);
    };
    auto shards = object_array<prefix_shards>::of(sides_.size());
    for (std::size_t number = 0; number < batches_.count; ++number) {
      const shard_batch batch{scheme_, words_, batches_.first(number), batches_.end(number)};
      for (std::size_t i = 0; i < sides_.size(); ++i) shards[i].assign(context.runner, sides_[i], batch);

      auto heavy = object_array<shard_index>::of(batch.end - batch.first);
      context.runner.for_each(heavy.size(), [&](std::size_t task, unsigned worker) {
        worker_state& state = state_of(worker);
        state.indexer.load(batch, batch.first + task, sides_, shards);
        state.indexer.build(heavy_, state.light, heavy[task]);
        work_found_ += work_of(state.light) + work_of(heavy[task]);
        ++shards_seen_;
        join_light(state, context);
      });
      const buffer<block_task> tasks = block_tasks(heavy);
      context.runner.for_each(tasks.size(), [&](std::size_t task, unsigned worker) {
        state_of(worker).blocks.scan(tasks[task]);
        state_of(worker).signatures.finish();
        advance(context, tasks[task].pairs());
      });
    }
  }

 private:
  static constexpr std::size_t tasks_per_worker = 64;
  static constexpr std::uint64_t least_heavy_pairs = 1 << 20;
  static constexpr std::uint64_t least_heavy_tuples = 1 << 17;  // Bounds what a worker holds.
  static constexpr std::size_t least_probes = 256;              // Fewer would not pay for laying out a block.
  static constexpr std::size_t bytes_per_shard = 256 << 10;
  static constexpr std::size_t bytes_per_slot = 16;
  static constexpr std::size_t least_tuples_per_shard = 1024;
  static constexpr std::size_t most_shards_for_cache = 2048;

  // What a batch may take, of the 24 bytes a token and 96 a set that a join promises to stay within.
  static constexpr std::size_t bytes_per_token = 16;
  static constexpr std::size_t bytes_per_set = 64;

  struct worker_state {
    worker_state(const pruned_join& join, pair_writer& writer)
        : signatures(join.kernels_, writer),
          short_lists(join.kernels_, join.words_, signatures),
          blocks(join.words_, signatures) {}

    signature_filter signatures;
    short_list_scanner short_lists;
    block_scanner blocks;
    shard_indexer indexer;
    shard_index light;
  };

  void plan_shards(const task_runner& runner, const ranked_input& input) {
    std::size_t tuples = 0;
    std::size_t budget = bytes_per_shard;
    for (const side_prefixes& side : sides_) {
      tuples += side.tuples;
      budget += side.sets->token_count() * bytes_per_token + side.sets->count() * bytes_per_set;
    }
    const std::size_t bytes = tuples * (prefix_posting::head_words + words_) * sizeof(std::uint32_t);
    const std::size_t elements = input.universe - input.first_shared;
    const std::size_t for_cache =
        std::min((bytes + elements * bytes_per_slot) / bytes_per_shard, most_shards_for_cache);
    const std::size_t for_workers =
        runner.size() > 1 ? std::min(runner.size() * tasks_per_worker / 2, tuples / least_tuples_per_shard) : 1;
    const std::size_t count = std::bit_ceil(
        std::max(std::min(std::max(for_cache, for_workers), elements), divide_up(elements, shard_scheme::most_slots)));
    scheme_ = {input.first_shared, static_cast<unsigned>(std::countr_zero(count)), divide_up(elements, count)};
    // At worst every tuple is a heavy element's, and is held a second time with its class.
    batches_ = {count, std::min(divide_up(2 * bytes + tuples * sizeof(std::uint32_t), budget), count)};
  }

  [[nodiscard]] std::uint64_t work_of(const shard_index& index) const noexcept {
    std::uint64_t pairs = 0;
    for (std::size_t element = 0; element < index.elements.size(); ++element) pairs += index.pairs(element);
    return pairs * filters_.size();
  }

  /// The shards are alike, so those seen so far tell how much work there is in all.
  void advance(const probe_context& context, std::uint64_t work) {
    const double done = static_cast<double>(work_done_ += work) / static_cast<double>(work_found_ + 1);
    context.report(done * static_cast<double>(shards_seen_) / static_cast<double>(scheme_.count()));
  }

  void join_light(worker_state& state, const probe_context& context) {
    const shard_index& index = state.light;
    if (index.elements.empty()) return;
    state.short_lists.adapt();
    if (!either_way_.empty()) {
      state.short_lists.scan(index, filters_[0].pass, &filters_[1].pass, either_way_[0]);
    } else {
      for (const pass_filter& filter : filters_) state.short_lists.scan(index, filter.pass, nullptr, filter.slack);
    }
    std::uint64_t work = 0;
    for (std::size_t element = 0; element < index.elements.size(); ++element) {
      if (state.short_lists.takes(index, element)) {
        work += index.pairs(element) * filters_.size();
        continue;
      }
      for (const pass_filter& filter : filters_) {
        block_task{&filter, &index, element}.for_each_part(block_task::most_probes, [&](const block_task& task) {
          state.blocks.scan(task);
          if (work += task.pairs(); work >= least_heavy_pairs) advance(context, std::exchange(work, 0));
        });
      }
    }
    state.signatures.finish();
    advance(context, work);
  }

  /// The largest first, so that no worker is left with one at the end.
  [[nodiscard]] buffer<block_task> block_tasks(const object_array<shard_index>& heavy) const {
    buffer<block_task> tasks;
    for (const shard_index& index : heavy) {
      for (std::size_t element = 0; element < index.elements.size(); ++element) {
        for (const pass_filter& filter : filters_) {
          const block_task whole{&filter, &index, element};
          const auto probes = static_cast<std::size_t>(std::clamp<std::uint64_t>(
              heavy_.pairs / whole.small().count(element), least_probes, block_task::most_probes));
          whole.for_each_part(probes, [&](const block_task& task) { tasks.push_back(task); });
        }
      }
    }
    radix_sort(tasks.data(), tasks.size(), [](const block_task& task) { return ~task.pairs(); });
    return tasks;
  }

  const kernel_table& kernels_;
  std::size_t words_;
  object_array<side_prefixes> sides_;
  object_array<pass_filter> filters_{2};
  object_array<slack_table> either_way_{1};  // For both passes at once. A self-join has none.
  shard_scheme scheme_{};
  chunking batches_;
  heavy_elements heavy_{std::numeric_limits<std::uint64_t>::max(), std::numeric_limits<std::uint64_t>::max()};

  std::atomic<std::uint64_t> work_found_ = 0;
  std::atomic<std::uint64_t> work_done_ = 0;
  std::atomic<std::size_t> shards_seen_ = 0;
};

}  // namespace setjoin::detail
