// Whether a call in memory is screened.
//
// Its limits are round figures from joins of text, hashes and small integers, near where the two ways take equally
// long.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

#include "setjoin/detail/join/screen/screen.hpp"

namespace setjoin::detail {

/// What a few sets show, in a small share of the time of even an easy join.
struct first_look {
  std::size_t mean_size = 0;
  bool is_varied = false;  ///< Most of their tokens are in one of them only.
  bool are_ids = true;     ///< They are small integers, which need no numbering.

  explicit first_look(const token_source& source) {
    constexpr std::size_t most_sets = 256;
    constexpr std::size_t most_tokens = 1 << 14;
    constexpr std::size_t least_size = 16;
    const chunking cut{source.count(), std::min(source.count(), most_sets)};
    for (std::size_t i = 0; i < cut.count; ++i) mean_size += source.likely_size(cut.draw(i));
    mean_size /= cut.count;
    if (mean_size < least_size) return;

    distinct_reader reader;
    token_interner all;
    all.start(most_tokens);
    std::size_t tokens = 0;
    for (std::size_t i = 0; i < cut.count && tokens < most_tokens; ++i) {
      const std::size_t set = cut.draw(i * 37 % cut.count);  // From all over, even if the first few suffice.
      if (source.likely_size(set) > 16 * most_tokens) continue;
      are_ids = are_ids && source.is_below(set, mean_size * source.count());
      for (auto hashes = reader.read(source, set); !hashes.empty();) {
        const std::size_t count = std::min(hashes.size(), hashed_tokens::most);
        all.add({hashes.first(count)});
        hashes = hashes.subspan(count);
        tokens += count;
      }
    }
    is_varied = 2 * all.hashes().size() >= tokens;
  }
};

/// If it pays, gives the call the screen's blocks. It keeps the call's source only if that is the faster way to number
/// the sets that are left.
inline void try_screen(join_request& call, policy_ref policy) {
  constexpr std::size_t least_tokens = 1 << 18;
  constexpr std::size_t least_size_of_ids = 100;
  std::unique_ptr<token_source> source = std::move(call.source);
  const bool is_forced = screen_trial::current().is_forced;
  if (source->count() == 0 || std::max(source->counts[0], source->counts[1]) > max_sets) return;
  if (call.given.method != method::automatic && !is_forced) return;

  // Small integers cost the usual way little, so they need a higher threshold, longer sets and fewer crowded ones.
  const auto is_strict = [either = either_way{policy}](std::size_t percent) {
    return !either.accepts(10 * percent, 1000, 10 * percent);
  };
  if (!is_strict(45) && !is_forced) return;
  const first_look look(*source);
  const bool promises = look.is_varied && look.mean_size * source->count() >= least_tokens &&
                        (!look.are_ids || (is_strict(69) && look.mean_size >= least_size_of_ids));
  if (!promises && !is_forced) return;

  screen sets(call.runner, *source, policy);
  if (sets.likely_largest() > max_set_size) return;
  sets.count_sample();
  if (sets.crowded_share() > (look.are_ids ? 0.25 : 0.6) && !is_forced) return;
  word_store store(call.runner);
  call.blocks = sets.run(call.kernels, store, [](double /*share*/) {});

  // One thread numbers a block, so where one has most of the tokens, all threads had better number everything.
  buffer<std::size_t> tokens(call.blocks.count, 0);
  std::size_t largest = 0;
  for (std::size_t set = 0; set < source->count(); ++set) {
    const std::size_t side = set < source->counts[0] ? 0 : 1;
    largest =
        std::max(largest, tokens[call.blocks.of_set[side][set - side * source->counts[0]]] += call.blocks.sizes[set]);
  }
  if (largest < least_tokens || largest * (call.runner.size() + 1) < sets.likely_tokens())
    call.source = std::move(source);
}

}  // namespace setjoin::detail
