// Blocks of a few sets, as most of a screen's are. Comparing all their pairs as bitmaps takes less time than ranking.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/join/prepared_join.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

class small_block_joiner {
 public:
  /// Joins the small blocks of a part, and empties their sets. Returns the number of pairs.
  static std::uint64_t run(join_request& part, policy_ref policy, const pair_consumer* consumer) {
    if (!part.is_part || part.given.method != method::automatic || !part.sets.weights.of_id.empty()) return 0;
    small_block_joiner joiner(part, policy, consumer);
    std::array<std::uint32_t, 2> first{};
    for (const std::array<std::uint32_t, 2>& end : part.block_ends) joiner.try_block(std::exchange(first, end), end);
    joiner.try_block(first, {static_cast<std::uint32_t>(part.sets.r.sets.size()),
                             static_cast<std::uint32_t>(part.sets.s.sets.size())});
    joiner.writer_.flush();
    return joiner.writer_.count();
  }

 private:
  static constexpr std::size_t most_sets = pair_writer::most_at_once / 2;
  static constexpr std::size_t steps_per_token = 24;  // About what the engine would take, in words of bitmaps compared.
  static constexpr std::size_t steps_per_pair = 8;

  small_block_joiner(join_request& part, policy_ref policy, const pair_consumer* consumer)
      : kernels_(part.kernels), sets_(part.sets), policy_(policy), writer_(policy, false, consumer, 0) {}

  void try_block(std::array<std::uint32_t, 2> first, std::array<std::uint32_t, 2> end) {
    const std::uint32_t in_r = end[0] - first[0];
    const std::uint32_t count = in_r + end[1] - first[1];
    if (count > most_sets || count == 0) return;
    const auto side_of = [&](std::uint32_t i) -> numbered_side& { return i < in_r ? sets_.r : sets_.s; };
    const auto index_of = [&](std::uint32_t i) { return i < in_r ? first[0] + i : first[1] + i - in_r; };
    // The ids of each block follow those of the one before, and come in their order.
    const std::uint32_t least = first == decltype(first){} ? 0 : sets_.r.sets[first[0]].front();
    std::uint32_t most = 0;
    std::size_t tokens = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      const set_view set = side_of(i).sets[index_of(i)];
      most = std::max(most, kernels_.largest(set));
      tokens += set.size();
    }
    const std::size_t words = (most - least) / 64 + 1;
    const std::size_t pairs = sets_.self ? count * (count - 1) / 2 : in_r * (count - in_r);
    if (pairs * (words + steps_per_pair) > tokens * steps_per_token || count * words > tokens) return;

    bitmaps_.reset(count * words);
    if (flags_.size() < 64 * words) flags_.assign(64 * words, 0);
    std::array<counted_set, most_sets> sizes;
    for (std::uint32_t i = 0; i < count; ++i) {
      const set_view set = std::exchange(side_of(i).own_views[index_of(i)], {});
      side_of(i).tokens -= set.size();
      const std::span bits(bitmaps_.data() + i * words, words);
      char* const flags = flags_.data();
      for (const std::uint32_t id : set) flags[id - least] = 1;
      take_bits(flags, words, bits.data());
      sizes[i] = {i, 0};
      kernels_.add_shared_bits(bits, 0, bitmaps_.data(), {&sizes[i], 1});
    }

    for (std::uint32_t a = 0; a < in_r; ++a) {
      std::array<counted_set, most_sets> shared;
      std::size_t others = 0;
      for (std::uint32_t b = sets_.self ? a + 1 : in_r; b < count; ++b) shared[others++] = {b, 0};
      kernels_.add_shared_bits({bitmaps_.data() + a * words, words}, 0, bitmaps_.data(), {shared.data(), others});
      writer_.add(true, [&](unscored_match* out) {
        for (const auto [b, overlap] : std::span(shared.data(), others)) {
          for (std::size_t turn = 0; overlap > 0 && turn < (sets_.self && !policy_.symmetric() ? 2 : 1); ++turn) {
            const counted_set r = sizes[turn == 0 ? a : b];
            const counted_set s = sizes[turn == 0 ? b : a];
            if (policy_.accepts(overlap, r.overlap, s.overlap))
              *out++ = {index_of(r.set), index_of(s.set), overlap, r.overlap, s.overlap};
          }
        }
        return out;
      });
    }
  }

  const kernel_table& kernels_;
  numbered_sets& sets_;
  policy_ref policy_;
  pair_writer writer_;
  buffer<std::uint64_t> bitmaps_;
  buffer<char> flags_;  // All zeros between sets.
};

/// Returns what `join_rest(prepared_join&)` reports of the sets that small blocks leave, with the pairs of both.
inline stats with_small_blocks(join_request& call, policy_ref policy, const pair_consumer* consumer,
                               function_ref<void(prepared_join&)> join_rest) {
  const std::uint64_t pairs = small_block_joiner::run(call, policy, consumer);
  if (call.is_part && call.sets.r.tokens == 0)
    return {call.given.method, call.kernels.which, call.runner.size(), pairs, 0, 0, call.watch.lap()};
  prepared_join work(call);
  join_rest(work);
  work.report.pairs += pairs;
  return work.report;
}

}  // namespace setjoin::detail
