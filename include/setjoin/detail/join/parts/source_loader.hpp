// Numbering the tokens of a few blocks, straight from the caller's sets.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/join/parts/set_loader.hpp"
#include "setjoin/detail/join/screen/token_interner.hpp"

namespace setjoin::detail {

/// As numbered_loader, but from a token_source.
class source_loader {
 public:
  /// `sizes` has each set's number of distinct tokens.
  source_loader(const token_source& source, set_view sizes) : source_(source), sizes_(sizes) {}

  numbered_sets load(const join_part& part) {
    const auto set_at = [&](std::size_t side, std::size_t index) {
      return part.positions[side][index] + (source_.self ? 0 : side * source_.counts[0]);
    };
    numbered_sets out;
    out.self = part.self;
    const std::array sides{&out.r, &out.s};
    std::size_t room = 0;
    for (std::size_t side = 0; side < 2; ++side) {
      sides[side]->own_views.reset(part.positions[side].size());
      sides[side]->sets = sides[side]->own_views.span();
      for (std::size_t index = 0; index < part.positions[side].size(); ++index) {
        sides[side]->tokens += sizes_[set_at(side, index)];
        room += source_.room_for(set_at(side, index));
      }
    }
    room_.reset(room);
    room_used_ = 0;
    ids_.reset(out.r.tokens + out.s.tokens + 1);
    next_ = ids_.data();

    bool is_new_block = false;
    part.for_each_set([&] { is_new_block = true; },
                      [&](std::size_t side, std::size_t index) {
                        if (std::exchange(is_new_block, false)) {
                          first_id_ = static_cast<std::uint32_t>(out.universe);
                          tokens_.start(sizes_[set_at(side, index)]);
                          last_holder_.clear();
                        }
                        if (index + 1 < part.positions[side].size()) source_.expect(set_at(side, index + 1));
                        sides[side]->own_views[index] = read(set_at(side, index));
                        out.universe = first_id_ + tokens_.hashes().size();
                        check_limit(out.universe, max_elements, "distinct tokens");
                      });
    return out;
  }

  /// Frees all that the last result does not refer to.
  void forget_tokens() {
    tokens_ = {};
    last_holder_ = {};
    room_ = {};
  }

 private:
  set_view read(std::size_t set) {
    const std::uint32_t* const first = next_;
    const bool may_repeat = !source_.has_exact_sizes || source_.likely_size(set) != sizes_[set];
    ++sets_read_;
    source_.read(set, room_.data() + room_used_, [&](hashed_tokens tokens) {
      const set_view ids(tokens_.add(tokens), tokens.hashes.size());
      may_repeat ? append_new(ids) : append(ids);
    });
    room_used_ += source_.room_for(set);
    return {first, next_};
  }

  void append(set_view ids) noexcept {
    std::uint32_t* next = std::exchange(next_, next_ + ids.size());
    for (const std::uint32_t first_id = first_id_; const std::uint32_t id : ids) *next++ = first_id + id;
  }

  /// Only those that the set being read does not have yet.
  void append_new(set_view ids) {
    const std::uint32_t holder = sets_read_;
    const std::uint32_t first_id = first_id_;
    const std::size_t known = tokens_.hashes().size();
    last_holder_.reserve(known);
    std::uint32_t* const holders = last_holder_.data();
    for (std::size_t id = last_holder_.size(); id < known; ++id) holders[id] = holder - 1;
    last_holder_.truncate(holders + known);
    std::uint32_t* next = next_;
    for (const std::uint32_t id : ids) {
      *next = first_id + id;
      next += std::exchange(holders[id], holder) != holder ? 1 : 0;
    }
    next_ = next;
  }

  const token_source& source_;
  set_view sizes_;
  token_interner tokens_;
  buffer<std::uint32_t> last_holder_;  // For each of the block's tokens, to drop a set's repeats.
  std::uint32_t sets_read_ = 0;
  std::uint32_t first_id_ = 0;
  buffer<std::uint32_t> ids_;
  std::uint32_t* next_ = nullptr;
  buffer<char> room_;
  std::size_t room_used_ = 0;
};

}  // namespace setjoin::detail
