// Planning a job with the partition `prefix`, by running its first rounds on a sample.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/mapreduce/planner.hpp"
#include "setjoin/detail/mapreduce/prefix/link_round.hpp"
#include "setjoin/detail/mapreduce/prefix/memory_shuffle.hpp"
#include "setjoin/detail/mapreduce/prefix/send_round.hpp"
#include "setjoin/detail/mapreduce/prefix/set_sample.hpp"
#include "setjoin/detail/mapreduce/prefix/sketch_mapper.hpp"

namespace setjoin::detail {

/// The loads of all reducers together, without the matches themselves, which any partition must find.
struct partition_estimate {
  double input = 0;  ///< The bytes of all sets.
  double by_prefix = 0;
  double by_size = 0;  ///< With `balanced`.

  [[nodiscard]] mapreduce::partition cheaper() const noexcept {
    return by_prefix < by_size ? mapreduce::partition::prefix : mapreduce::partition::balanced;
  }
};

/// Call `run` once.
class prefix_planner final : private round_watcher {
 public:
  /// The plan comes with the job's settings and `token_bytes`, and gets the rest. For a self-join `r` and `s` are the
  /// same.
  prefix_planner(prefix_plan& plan, policy_ref policy, const size_totals& r, const size_totals& s)
      : plan_(plan), policy_{policy}, r_(r), s_(s) {
    for (const size_totals* side : {&r, &s}) {
      const size_totals::amount all = side->up_to(max_set_size);
      sets_ += static_cast<double>(all.sets);
      tokens_ += static_cast<double>(all.tokens);
      if (plan.self_join) break;
    }
  }

  /// A shard gets about `shard_bytes`, if the most buckets allow it.
  partition_estimate run(const set_sample& sample, const kernel_table& kernels, double shard_bytes) {
    const double input = whole_bytes(sets_, tokens_);
    count_tokens(sample);
    try_rounds(sample, kernels);
    bytes_ += input;

    double pair_work = 0;
    for (const place_load& each : joins_) pair_work += each.pair_work;
    size_cells(bytes_ + checks_ + pair_work);
    radix_sort(keys_.data(), keys_.size(), [](const tried_key& key) { return key.name; });
    for (const tried_key& key : keys_) {
      const std::size_t width = plan_.width_for(key.load);
      if (width > 1) plan_.heavy.add(place::named(key.name, width));
      bytes_ += key.load.bytes * static_cast<double>(width - 1);
    }
    for (const place_load& each : links_) bytes_ += each.bytes * static_cast<double>(plan_.width_for(each) - 1);
    for (const place_load& each : joins_) bytes_ += each.bytes * static_cast<double>(plan_.width_for(each));

    const double buckets = std::ceil(bytes_ / static_cast<double>(plan_.reducers) / shard_bytes);
    plan_.buckets = static_cast<std::size_t>(std::clamp(buckets, 1.0, double{prefix_plan::most_buckets}));
    return {input, bytes_ + checks_, bytes_by_size()};
  }

 private:
  struct tried_key {
    std::uint64_t name;
    place_load load;
  };

  [[nodiscard]] double whole_bytes(double sets, double tokens) const noexcept {
    constexpr double name_bytes = 4;
    return sets * name_bytes + tokens * plan_.token_bytes;
  }

  /// Where the tokens are few, it counts them again in a table that is small enough to stay in the cache.
  void count_tokens(const set_sample& sample) {
    constexpr std::size_t room_per_token = 2;
    std::size_t tokens = 0;
    for (const auto& set : sample.sets()) tokens += set.hashes.size();
    count_into(std::min(tokens, static_cast<std::size_t>(set_sample::most_tokens) - 16), sample);
    const auto& cells = plan_.counts.cells;
    const std::size_t room =
        room_per_token * (cells.size() - static_cast<std::size_t>(std::count(cells.begin(), cells.end(), 0)));
    if (2 * room < tokens) count_into(room, sample);
    plan_.counts.mark_common();
  }

  void count_into(std::size_t room, const set_sample& sample) {
    plan_.counts = rough_counts(room);
    buffer<std::uint64_t> distinct;
    for (const auto& set : sample.sets()) {
      distinct.reset(set.hashes.size());
      std::copy_n(set.hashes.data(), distinct.size(), distinct.data());
      if (plan_.is_weighted) distinct.truncate(std::unique(distinct.begin(), distinct.end()));
      plan_.counts.add(distinct.span(), set.tag.bits);
    }
  }

  /// As yet the plan has no grids. The checks may grow with the square of the sets, so their number is limited.
  void try_rounds(const set_sample& sample, const kernel_table& kernels) {
    constexpr double most_sets = 1 << 14;
    constexpr std::size_t shards = 64;
    const double share = sample.share() * std::min(most_sets / static_cast<double>(sample.sets().size() + 1), 1.0);
    const prefix_plan trial{.self_join = plan_.self_join,
                            .finds_groups = plan_.finds_groups,
                            .buckets = shards,
                            .token_bytes = plan_.token_bytes};
    memory_shuffle keys(&trial, 1);
    memory_shuffle parcels(&trial, 1);
    memory_shuffle sketches(&trial, 1);
    memory_shuffle unread(&trial, 1);
    sketch_mapper mapper(plan_, policy_);
    double sets = 0;
    double tokens = 0;
    for (const auto& set : sample.sets()) {
      if (!set_sample::is_within(set.tag, share)) continue;
      ++sets;
      tokens += static_cast<double>(set.hashes.size());
      if (!mapper.sketch(set.tag, set.hashes)) continue;
      mapper.send_keys(keys.outbox_of(0));
      mapper.post_sketch(parcels.outbox_of(0));
    }
    if (sets == 0) return;
    stride_ = sets_ / sets;

    // Past this load `prefix` has lost by far, and the rest of the trial could take long.
    const double most_checks = 200 * tokens * stride_ * stride_;
    const auto reduce = [&](prefix_round round, memory_shuffle& in, auto reduce_shard) {
      round_ = round;
      in.close({});
      for (std::size_t shard = 0; shard < shards && (round == prefix_round::link_keys || checks_ < most_checks);
           ++shard) {
        bytes_ += static_cast<double>(in.bytes_of(shard)) * tokens_ / tokens;
        reduce_shard(in.pieces_of(shard));
      }
    };
    link_round linker(trial, kernels, policy_);
    send_round sender;
    using enum prefix_round;
    reduce(link_keys, keys, [&](shard_pieces in) { linker.reduce(round_, in, parcels.outbox_of(0), *this); });
    reduce(send_sketches, parcels, [&](shard_pieces in) { sender.reduce(round_, in, sketches.outbox_of(0)); });
    reduce(link_sketches, sketches, [&](shard_pieces in) { linker.reduce(round_, in, unread.outbox_of(0), *this); });
  }

  void has_linked(place cell, place_load load) override {
    constexpr double least_evidence = 4;
    checks_ += load.scaled(stride_).pair_work;
    if (round_ == prefix_round::link_keys && load.sets >= least_evidence)
      keys_.push_back({cell.name(), load.scaled(stride_)});
  }

  void has_invited(place_load expected) override {
    (round_ == prefix_round::link_keys ? links_ : joins_).push_back(expected.scaled(stride_));
  }

  /// A cell gets half of a reducer's even share, since cells fall on the reducers at random. A grid's copies grow with
  /// its width, so more than a few hundred reducers count only while each has a load that is worth a task's start.
  void size_cells(double total) {
    constexpr double always_counted = 256;
    constexpr double worth_a_task = 1 << 22;
    const double reducers =
        std::min(static_cast<double>(plan_.reducers), std::max(total / worth_a_task, always_counted));
    plan_.cell_load = std::ceil(total / reducers / 2);
    plan_.most_width = std::min(std::bit_floor(static_cast<std::size_t>(std::sqrt(2 * reducers))), place::most_width);
  }

  [[nodiscard]] double bytes_by_size() const {
    const job_shape shape{policy_.policy, plan_.self_join, plan_.reducers, mapreduce::partition::balanced};
    double bytes = 0;
    for (const mapreduce::reducer& each : expected_shares(make_job_plan(r_, s_, shape), r_, s_)) {
      bytes += whole_bytes(static_cast<double>(each.r_sets) + static_cast<double>(each.s_sets),
                           static_cast<double>(each.r_tokens) + static_cast<double>(each.s_tokens));
    }
    return bytes;
  }

  prefix_plan& plan_;
  either_way policy_;
  const size_totals& r_;
  const size_totals& s_;
  double sets_ = 0;
  double tokens_ = 0;
  prefix_round round_{};
  double stride_ = 1;  // The input has so many sets for each that is tried.
  // These are for the whole input.
  double bytes_ = 0;
  double checks_ = 0;
  buffer<tried_key> keys_;
  buffer<place_load> links_;  // The places of the third round, once for each key that leads there.
  buffer<place_load> joins_;
};

}  // namespace setjoin::detail
