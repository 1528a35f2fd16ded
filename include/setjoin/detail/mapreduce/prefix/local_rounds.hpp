// The rounds of `prefix` in this process. They move the records that a cluster would, except that a whole set goes as
// its position, and its tokens are only counted.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>

#include "setjoin/detail/mapreduce/pair_batcher.hpp"
#include "setjoin/detail/mapreduce/prefix/cell_joiner.hpp"
#include "setjoin/detail/mapreduce/prefix/prefix_planner.hpp"
#include "setjoin/detail/parallel/caller_gate.hpp"
#include "setjoin/detail/sets/encode.hpp"
#include "setjoin/detail/support/stopwatch.hpp"

namespace setjoin::detail {

/// Call `map`, and then `reduce`, within the gate's `run`.
class local_rounds {
 public:
  /// `how` is for each cell's join. `joins` gets the sum of those of each reducer.
  local_rounds(const task_runner& runner, const job_shape& shape, const encoded_sets& input, const options& how,
               caller_gate& gate, std::span<mapreduce::reducer> reducers, stats* joins)
      : runner_(runner),
        policy_{shape.policy},
        input_(input),
        how_(how),
        gate_(gate),
        reducers_(reducers),
        joins_(joins),
        plan_{
            .self_join = shape.self_join, .is_weighted = static_cast<bool>(input.weights), .reducers = shape.reducers} {
    how_.progress = [this](double /*share*/) {
      report();
      return true;
    };
  }

  /// Plans too.
  partition_estimate map(const size_totals& r, const size_totals& s) {
    constexpr double cached_bytes = 1 << 19;
    const partition_estimate estimate =
        prefix_planner(plan_, policy_.policy, r, s).run(draw_sample(r, s), kernels_for(how_.isa), cached_bytes);
    while (shuffles_.size() < prefix_rounds) shuffles_.emplace_back(&plan_, runner_.size());
    const chunking cut{set_count(), divide_up(set_count(), sets_per_task)};
    runner_.for_each(cut.count, [&](std::size_t chunk, unsigned worker) {
      worker_state& state = state_of(worker);
      for (std::size_t set = cut.first(chunk), end = cut.end(chunk); set < end; ++set) {
        if (!state.mapper.sketch(tag_of(set), hashes_of(set, state.hashes))) continue;
        state.mapper.send_keys(shuffle_of(prefix_round::link_keys).outbox_of(worker));
        state.mapper.post_sketch(shuffle_of(prefix_round::send_sketches).outbox_of(worker));
        const whole_set whole{static_cast<std::uint32_t>(position_of(set)),
                              static_cast<std::uint32_t>(tokens_of(set).size())};
        shuffle_of(prefix_round::send_sets).outbox_of(worker).post(tag_of(set), bytes_of<whole_set>({&whole, 1}));
      }
      report(share_of_mapping / static_cast<double>(cut.count));
    });
    return estimate;
  }

  /// With no consumer it only counts the pairs.
  void reduce(const pair_consumer* consumer) {
    for (std::size_t round = 0; round < prefix_rounds; ++round) {
      shuffles_[round].close(runner_);
      runner_.for_each(plan_.reducers, [&](std::size_t reducer, unsigned worker) {
        stopwatch watch;
        for (std::size_t shard = reducer * plan_.buckets; shard < (reducer + 1) * plan_.buckets; ++shard) {
          if (!shuffles_[round].pieces_of(shard).empty())
            reduce_shard(static_cast<prefix_round>(round), shard, consumer, worker);
        }
        if (reducers_[reducer].estimated_load > 0) reducers_[reducer].seconds += watch.lap();
        report((1 - share_of_mapping) / static_cast<double>(prefix_rounds * plan_.reducers));
      });
      shuffles_[round].discard();
    }
    for (mapreduce::reducer& each : reducers_) each.estimated_load = std::ceil(each.estimated_load);
  }

  [[nodiscard]] std::uint64_t shuffled_bytes() const noexcept { return shuffled_bytes_; }

 private:
  static constexpr std::size_t sets_per_task = 256;
  static constexpr double share_of_mapping = 0.4;

  /// What stands for a set's tokens in a parcel.
  struct whole_set {
    std::uint32_t position;
    std::uint32_t tokens;

    static whole_set in(const visit& of) noexcept {
      whole_set set{};
      std::memcpy(&set, of.content.data(), sizeof set);
      return set;
    }
  };

  struct worker_state final : round_watcher {
    explicit worker_state(local_rounds& of)
        : job(of), mapper(of.plan_, of.policy_), linker(of.plan_, kernels_for(of.how_.isa), of.policy_) {}

    void at_work() override { job.report(); }
    void has_linked(place /*cell*/, place_load load) override { checks += load.pair_work; }

    local_rounds& job;
    sketch_mapper mapper;
    link_round linker;
    send_round sender;
    cell_sorter sorter;
    buffer<std::uint64_t> hashes;
    buffer<set_view> sets;
    double checks = 0;
  };

  worker_state& state_of(unsigned worker) { return states_.get(worker, *this); }
  memory_shuffle& shuffle_of(prefix_round round) { return shuffles_[static_cast<std::size_t>(round)]; }
  void report(double step = 0) { gate_.report(done_.fetch_add(step, std::memory_order_relaxed) + step); }

  // Sets are counted through R and then S.
  [[nodiscard]] std::size_t set_count() const noexcept { return input_.r.size() + input_.s.size(); }
  [[nodiscard]] bool is_s(std::size_t set) const noexcept { return set >= input_.r.size(); }
  [[nodiscard]] std::size_t position_of(std::size_t set) const noexcept {
    return set - (is_s(set) ? input_.r.size() : 0);
  }
  [[nodiscard]] set_tag tag_of(std::size_t set) const noexcept { return set_tag::of(scrambled(set + 1), is_s(set)); }

  [[nodiscard]] set_view tokens_of(std::size_t set) const noexcept {
    return (is_s(set) ? input_.s : input_.r)[position_of(set)];
  }

  std::span<const std::uint64_t> hashes_of(std::size_t set, buffer<std::uint64_t>& room) const {
    const set_view tokens = tokens_of(set);
    room.reset(input_.weights.size_of(tokens));
    if (input_.weights) {
      for (std::uint64_t* next = room.data(); const std::uint32_t token : tokens)
        next = std::fill_n(next, input_.weights[token], hash_integer(token));
    } else {
      for (std::uint64_t* next = room.data(); const std::uint32_t token : tokens) *next++ = hash_integer(token);
    }
    return room.span();
  }

  [[nodiscard]] set_sample draw_sample(const size_totals& r, const size_totals& s) const {
    const auto tokens_of = [](const size_totals& side) { return static_cast<double>(side.up_to(max_set_size).tokens); };
    set_sample sample;
    sample.thin_to(set_sample::share_for(tokens_of(r) + (plan_.self_join ? 0 : tokens_of(s))));
    buffer<std::uint64_t> room;
    for (std::size_t set = 0; set < set_count(); ++set) {
      if (sample.wants(tag_of(set))) sample.add(tag_of(set), hashes_of(set, room));
    }
    return sample;
  }

  void reduce_shard(prefix_round round, std::size_t shard, const pair_consumer* consumer, unsigned worker) {
    worker_state& state = state_of(worker);
    mapreduce::reducer& entry = reducers_[shard / plan_.buckets];
    const shard_pieces pieces = shuffle_of(round).pieces_of(shard);
    const std::uint64_t bytes = shuffle_of(round).bytes_of(shard) + count_whole_sets(round, pieces, entry);
    shuffled_bytes_ += bytes;
    entry.estimated_load += static_cast<double>(bytes);
    if (round == prefix_round::join_sets) return join_cells(pieces, shard / plan_.buckets, consumer, worker);
    outbox& out = shuffles_[static_cast<std::size_t>(round) + 1].outbox_of(worker);
    if (round == prefix_round::send_sketches || round == prefix_round::send_sets)
      return state.sender.reduce(round, pieces, out);
    state.linker.reduce(round, pieces, out, state);
    entry.estimated_load += std::exchange(state.checks, 0);
  }

  [[nodiscard]] set_view tokens_of(const visit& of) const noexcept {
    return (of.set.is_s() ? input_.s : input_.r)[whole_set::in(of).position];
  }

  /// Returns the bytes of their tokens.
  std::uint64_t count_whole_sets(prefix_round round, shard_pieces pieces, mapreduce::reducer& entry) const {
    if (round < prefix_round::send_sets) return 0;
    std::uint64_t tokens = 0;
    for_each_record(pieces, [&](const shuffled_record& record) {
      if (round == prefix_round::send_sets && record.is_invitation()) return;
      const visit whole =
          round == prefix_round::send_sets ? visit{{record.key}, {}, record.body} : visit::read(record.body);
      const std::size_t count = whole_set::in(whole).tokens;
      const std::size_t size = input_.weights ? input_.weights.size_of(tokens_of(whole)) : count;
      const bool is_of_s = plan_.self_join || whole.set.is_s();
      ++(is_of_s ? entry.s_sets : entry.r_sets);
      (is_of_s ? entry.s_tokens : entry.r_tokens) += count;
      entry.min_size = entry.max_size == 0 ? size : std::min(entry.min_size, size);
      entry.max_size = std::max(entry.max_size, size);
      tokens += count;
    });
    return tokens * sizeof(std::uint32_t);
  }

  void join_cells(shard_pieces pieces, std::size_t reducer, const pair_consumer* consumer, unsigned worker) {
    worker_state& state = state_of(worker);
    std::optional<pair_batcher> batcher;
    if (consumer != nullptr) batcher.emplace(*consumer, worker);
    const bool is_unordered = plan_.self_join && policy_.policy.symmetric();
    state.sorter.for_each_cell(pieces, [&](place cell, std::span<const visit> visits) {
      state.sets.clear();
      for (const visit& each : visits) state.sets.push_back(tokens_of(each));
      const auto by_position = [&](const match& found) {
        const std::uint32_t r = whole_set::in(visits[found.r]).position;
        const std::uint32_t s = whole_set::in(visits[found.s]).position;
        is_unordered&& s < r ? (*batcher)(s, r, found) : (*batcher)(r, s, found);
      };
      const cell_joiner::pair_taker take = by_position;
      const stats ran = cell_joiner(policy_.policy, input_.weights, visits, state.sets.span())
                            .run(cell, plan_.self_join, how_, batcher ? &take : nullptr);
      if (ran.method != method::automatic) joins_[reducer].method = ran.method;
      joins_[reducer].pairs += ran.pairs;
      reducers_[reducer].estimated_load +=
          static_cast<double>(ran.pairs) * load_of::pair(static_cast<double>(state.sets[0].size()));
    });
    if (batcher) batcher->flush();
  }

  task_runner runner_;
  either_way policy_;
  const encoded_sets& input_;
  options how_;
  caller_gate& gate_;
  std::span<mapreduce::reducer> reducers_;
  stats* joins_;
  prefix_plan plan_;
  object_array<memory_shuffle> shuffles_{prefix_rounds};
  per_worker<worker_state> states_{runner_};
  std::atomic<std::uint64_t> shuffled_bytes_ = 0;
  std::atomic<double> done_ = 0;
};

}  // namespace setjoin::detail
