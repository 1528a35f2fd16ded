// Cutting a call into parts along its blocks.
//
// A large block is a part of its own. Small ones are taken together, which saves the engine's cost for each call.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/join/parts/set_loader.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

/// The blocks from `first` to `end`.
struct block_range {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
  std::size_t tokens = 0;
};

/// The sets that could have a partner, by block and then by position.
class block_order {
 public:
  /// `tokens_in(side, position)` is about the size of a set, and is 0 for one that is to be left out.
  block_order(const set_blocks& blocks, bool self, function_ref<std::size_t(std::size_t, std::uint32_t)> tokens_in)
      : self_(self), starts_(blocks.count + 1, {}), tokens_(blocks.count, 0) {
    const auto from_last_to_first = [&](std::size_t side, auto visit) {
      for (auto set = static_cast<std::uint32_t>(blocks.of_set[side].size()); set-- > 0;) {
        if (const std::size_t tokens = tokens_in(side, set)) visit(set, blocks.of_set[side][set], tokens);
      }
    };
    for (std::size_t side = 0; side < 2; ++side) {
      from_last_to_first(side, [&](std::uint32_t /*set*/, std::uint32_t block, std::size_t tokens) {
        ++starts_[block][side];
        tokens_[block] += tokens;
      });
    }
    for (std::size_t block = 0; block < blocks.count; ++block) {
      const bool has_pair = self ? starts_[block][0] > 1 : starts_[block][0] > 0 && starts_[block][1] > 0;
      if (!has_pair) tokens_[block] = starts_[block][0] = starts_[block][1] = 0;
    }
    for (std::size_t side = 0; side < 2; ++side) {
      for (std::size_t block = 1; block <= blocks.count; ++block) starts_[block][side] += starts_[block - 1][side];
      positions_[side].reset(starts_.back()[side]);
      from_last_to_first(side, [&](std::uint32_t set, std::uint32_t block, std::size_t /*tokens*/) {
        if (tokens_[block] > 0) positions_[side][--starts_[block][side]] = set;
      });
    }
  }

  /// The largest first. Each has `least_tokens` or more, unless a larger block follows it. There is always one.
  [[nodiscard]] buffer<block_range> ranges(std::size_t least_tokens) const {
    buffer<block_range> all;
    for (std::uint32_t block = 0; block < tokens_.size(); ++block) {
      if (tokens_[block] == 0) continue;
      if (all.empty() || std::max(all.back().tokens, tokens_[block]) >= least_tokens) all.push_back({block});
      all.back().end = block + 1;
      all.back().tokens += tokens_[block];
    }
    if (all.empty()) all.push_back({});
    radix_sort(all.data(), all.size(), [](const block_range& range) { return ~range.tokens; });
    return all;
  }

  /// The part refers to `block_ends`.
  [[nodiscard]] join_part part_of(block_range range, buffer<std::array<std::uint32_t, 2>>& block_ends) const {
    const auto [r_first, s_first] = starts_[range.first];
    block_ends.clear();
    for (std::uint32_t block = range.first + 1; block < range.end; ++block) {
      if (tokens_[block] > 0) block_ends.push_back({starts_[block][0] - r_first, starts_[block][1] - s_first});
    }
    return {{positions_[0].span().subspan(r_first, starts_[range.end][0] - r_first),
             positions_[1].span().subspan(s_first, starts_[range.end][1] - s_first)},
            self_,
            block_ends.span()};
  }

 private:
  bool self_;
  buffer<std::array<std::uint32_t, 2>> starts_;  // For each block, in both sides' positions.
  buffer<std::size_t> tokens_;
  std::array<buffer<std::uint32_t>, 2> positions_;
};

}  // namespace setjoin::detail
