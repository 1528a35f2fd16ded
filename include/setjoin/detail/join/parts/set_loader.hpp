// Making a join's input from some of a call's sets.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/sets/idf.hpp"
#include "setjoin/detail/sets/numbered_sets.hpp"
#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// Some of a call's sets, which the engine can answer for at once. Within a part, sets count from 0.
struct join_part {
  std::array<set_view, 2> positions;  ///< Of its R and its S in the call. That of S is empty in a self-join.
  bool self = false;
  /// If it has several blocks, whose sets must not meet: where each but the last ends, in R and in S.
  std::span<const std::array<std::uint32_t, 2>> block_ends = {};

  /// With the positions that its sets have in the call.
  [[nodiscard]] match in_call(match pair) const noexcept {
    return {positions[0][pair.r], positions[self ? 0 : 1][pair.s], pair.overlap, pair.score};
  }

  /// Calls `start_block()` before each block, and then `visit(side, index in the part)` for each of its sets.
  template <class Start, class Visit>
  void for_each_set(Start start_block, Visit visit) const {
    std::array<std::size_t, 2> next{};
    for (std::size_t block = 0; block <= block_ends.size(); ++block) {
      start_block();
      for (std::size_t side = 0; side < 2; ++side) {
        const std::size_t end = block < block_ends.size() ? block_ends[block][side] : positions[side].size();
        for (; next[side] < end; ++next[side]) visit(side, next[side]);
      }
    }
  }
};

/// Counts the weights now if they are `by_idf`, so that they hold for any part of these sets.
inline void fix_weights(numbered_sets& sets) {
  if (!std::exchange(sets.weights.by_idf, false)) return;
  sets.weights.of_id = idf_weights<true>(sets.r.sets, sets.s.sets, buffer<std::uint32_t>(sets.universe));
}

/// Loads parts from sets that are numbered already, and whose weights are fixed. Both sides of a part of a self-join
/// are from R. Each block gets ids of its own, so that sets of two blocks share no token. For one thread.
class numbered_loader {
 public:
  explicit numbered_loader(const numbered_sets& whole) : whole_(whole) {}

  /// The result may refer to the loader, until the next call.
  numbered_sets load(const join_part& part) {
    numbered_sets out;
    out.self = part.self;
    for (std::size_t side = 0; side < 2; ++side) {
      numbered_side& to = side == 0 ? out.r : out.s;
      const std::span<const set_view> all = side == 0 || whole_.self ? whole_.r.sets : whole_.s.sets;
      to.own_views.reset(part.positions[side].size());
      to.sets = to.own_views.span();
      for (std::size_t set = 0; set < to.sets.size(); ++set)
        to.tokens += (to.own_views[set] = all[part.positions[side][set]]).size();
    }
    // The engine's time has a term for each id, so a small part is better off with its own.
    const bool keeps_ids = part.block_ends.empty() && out.r.tokens + out.s.tokens >= whole_.universe;
    if (!keeps_ids) renumber(part, out);
    out.universe = keeps_ids ? whole_.universe : old_id_.size();
    out.weights.of_id.reset(whole_.weights.of_id.empty() ? 0 : out.universe);
    for (std::size_t id = 0; id < out.weights.of_id.size(); ++id)
      out.weights.of_id[id] = whole_.weights.of_id[keeps_ids ? id : old_id_[id]];
    return out;
  }

 private:
  void renumber(const join_part& part, numbered_sets& out) {
    if (new_id_.empty()) new_id_.assign(whole_.universe, 0);
    tokens_.reset(out.r.tokens + out.s.tokens);
    old_id_.clear();
    std::uint32_t* token = tokens_.data();
    std::size_t first_id = 0;
    part.for_each_set([&] { first_id = old_id_.size(); },
                      [&](std::size_t side, std::size_t index) {
                        constexpr std::size_t sets_ahead = 8;
                        buffer<set_view>& views = (side == 0 ? out.r : out.s).own_views;
                        prefetch(views[std::min(index + sets_ahead, views.size() - 1)].data());
                        for (const std::uint32_t id : std::exchange(views[index], {token, views[index].size()})) {
                          *token++ = id_in_block(id, first_id);
                        }
                        check_limit(old_id_.size(), max_elements, "distinct tokens");
                      });
  }

  /// An entry of `new_id_` holds only if it leads back to its id, so that table never has to be cleared.
  std::uint32_t id_in_block(std::uint32_t id, std::size_t first_id) {
    std::uint32_t& found = new_id_[id];
    if (found < first_id || found >= old_id_.size() || old_id_[found] != id) {
      found = static_cast<std::uint32_t>(old_id_.size());
      old_id_.push_back(id);
    }
    return found;
  }

  const numbered_sets& whole_;
  buffer<std::uint32_t> tokens_;
  buffer<std::uint32_t> new_id_;
  buffer<std::uint32_t> old_id_;
};

}  // namespace setjoin::detail
