// Collections of packed sets as the engine's input: as they are, or as lists of their positions.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <ranges>
#include <utility>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/sets/element_order.hpp"
#include "setjoin/detail/sets/packed/transposed_sets.hpp"
#include "setjoin/detail/sets/sort_by_size.hpp"

namespace setjoin::detail {

template <class Sets>
concept packed_collection =
    std::ranges::forward_range<Sets> && std::same_as<std::ranges::range_value_t<Sets>, packed_set>;

class packed_input {
 public:
  /// `s` is null for a self-join.
  template <class R, class S>
  packed_input(const task_runner& runner, const kernel_table& kernels, R& r, S* s)
      : runner_(runner), kernels_(kernels), self_(s == nullptr) {
    for (const packed_set set : r) add(sides_[0], set);
    if (s != nullptr) {
      for (const packed_set set : *s) add(sides_[1], set);
    }
    for (side& each : sides_) count_bits(each);
  }

  /// Whether `sliced` on the bits is about as fast as anything that `automatic` could do with lists. So it is if one
  /// side is so small that ranking the other would take as long as the join. In a join, it is also if the sets are
  /// dense; a search of those gains too much from joins at higher thresholds, whose planning reads tokens.
  [[nodiscard]] bool is_faster_as_bits(method wanted, bool is_search) const noexcept {
    constexpr std::size_t most_words = 256;  // Each bit needs a row, and a tile should stay in the cache.
    constexpr std::size_t least_words = 2;   // Narrower sets would be mostly padding.
    constexpr std::size_t least_ones_per_word = 8;
    constexpr std::size_t few_sets = 16384;
    if (words_ == 0 || words_ > most_words || std::endian::native != std::endian::little) return false;
    if (wanted != method::automatic) return wanted == method::sliced;
    const auto& [r, s] = sides_;
    const bool is_dense = r.ones + s.ones >= least_ones_per_word * words_ * (r.sets.size() + s.sets.size());
    const bool is_lopsided = !self_ && std::min(r.sets.size(), s.sets.size()) <= few_sets;
    return words_ >= least_words && (is_lopsided || (is_dense && !is_search));
  }

  [[nodiscard]] numbered_sets as_lists() const {
    return {listed(sides_[0], sides_[0].sets.size()), listed(sides_[1], sides_[1].sets.size()), self_, 64 * words_, {}};
  }

  [[nodiscard]] ranked_input as_bits() const {
    constexpr std::size_t sampled_sets = 256;
    const element_order order = order_elements({}, {listed(sides_[0], sampled_sets),
                                                    listed(sides_[1], sampled_sets),
                                                    self_,
                                                    divide_up(64 * words_, tile_width) * tile_width,
                                                    {}});
    ranked_input out;
    out.r = transposed(sides_[0], order.rank.span());
    out.s_unless_self = transposed(sides_[1], order.rank.span());
    out.self = self_;
    out.r_positions = sides_[0].sets.size();
    out.universe = static_cast<std::uint32_t>(order.rank.size());
    return out;
  }

 private:
  struct side {
    buffer<packed_set> sets;
    buffer<std::uint32_t> sizes;
    std::size_t ones = 0;
  };

  void add(side& to, packed_set set) {
    check_limit(to.sets.size() + 1, max_sets, "sets in one collection");
    to.sets.push_back(set);
    words_ = std::max(words_, divide_up(set.bytes.size(), 8));
  }

  void count_bits(side& of) const {
    of.sizes.reset(of.sets.size());
    runner_.for_each_stretch(of.sets.size(), steps_per_task / 8, [&](std::size_t first, std::size_t end) {
      buffer<std::uint64_t> words;
      for (std::size_t at = first; at < end; ++at) {
        const packed_set set = of.sets[at];
        words.reset(divide_up(set.bytes.size(), 8));
        if (!words.empty()) {
          words.back() = 0;
          std::memcpy(words.data(), set.bytes.data(), set.bytes.size());
        }
        counted_set bits{0, 0};
        kernels_.add_shared_bits(words.span(), 0, words.data(), {&bits, 1});
        of.sizes[at] = bits.overlap;
      }
    });
    for (const std::uint32_t size : of.sizes) of.ones += size;
  }

  /// Of so many sets from all over, or of all if there are no more.
  [[nodiscard]] numbered_side listed(const side& of, std::size_t most) const {
    const chunking cut{of.sets.size(), std::min(of.sets.size(), most)};
    const auto position_of = [&](std::size_t i) { return cut.count == cut.items ? i : cut.draw(i); };
    numbered_side out;
    for (std::size_t i = 0; i < cut.count; ++i) out.tokens += of.sizes[position_of(i)];
    out.own_ids.reset(out.tokens);
    out.own_views.reset(cut.count);
    out.sets = out.own_views.span();
    for (std::size_t i = 0, start = 0; i < cut.count; start += out.sets[i++].size()) {
      out.own_views[i] = {out.own_ids.data() + start, of.sizes[position_of(i)]};
    }
    runner_.for_each_stretch(cut.count, steps_per_task / 64, [&](std::size_t first, std::size_t end) {
      std::uint32_t* next = out.own_ids.data() + (first < end ? out.sets[first].data() - out.own_ids.data() : 0);
      for (std::size_t i = first; i < end; ++i)
        of.sets[position_of(i)].for_each([&](std::uint32_t position) { *next++ = position; });
    });
    return out;
  }

  [[nodiscard]] ranked_sets transposed(const side& of, set_view rank) const {
    sets_by_size order =
        sort_by_size(runner_, of.sets.size(), [&](std::size_t at) -> std::size_t { return of.sizes[at]; });
    buffer<packed_set> sorted(order.count());
    for (std::uint32_t set = 0; set < order.count(); ++set) sorted[set] = of.sets[order.position[set]];
    return {std::move(order), {}, {}, std::make_unique<transposed_sets>(kernels_, std::move(sorted), rank)};
  }

  task_runner runner_;
  const kernel_table& kernels_;
  bool self_;
  std::array<side, 2> sides_;
  std::size_t words_ = 0;  // Of the widest set.
};

/// Found by argument, from number_tokens.
template <packed_collection R, packed_collection S>
numbered_sets number_own_tokens(const task_runner& runner, R& r, S* s) {
  return packed_input(runner, kernels_for(isa::automatic), r, s).as_lists();
}

/// Found by argument, from the calls that can do without tokens.
template <packed_collection R, packed_collection S>
void take_packed(join_request& call, R& r, S* s, bool is_search) {
  const packed_input input(call.runner, call.kernels, r, s);
  if (input.is_faster_as_bits(call.given.method, is_search)) {
    call.bits = input.as_bits();
  } else {
    call.sets = input.as_lists();
  }
}

}  // namespace setjoin::detail
