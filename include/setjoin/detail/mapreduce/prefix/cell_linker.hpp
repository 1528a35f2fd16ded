// Linking the sets of one cell whose sketches could be those of a match.
//
// The filters are those of screen/key_linker.hpp. That has every set's sketch at hand, and links a set unchecked once
// it has cost too much. Here a link too many is a copy too many, so every pair is checked, a vector at a time.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/join/screen/sketcher.hpp"
#include "setjoin/detail/mapreduce/prefix/partner_limits.hpp"
#include "setjoin/detail/mapreduce/prefix/prefix_plan.hpp"
#include "setjoin/detail/mapreduce/prefix/records.hpp"
#include "setjoin/detail/support/function_ref.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

/// For one thread.
class cell_linker {
 public:
  struct member {
    std::uint32_t size;
    std::uint32_t visit;   ///< Its index among the cell's.
    std::uint32_t parent;  ///< Leads to the root of its component.
    std::uint32_t words;
    std::size_t first_word;
    bool is_early;
    bool is_in_column;
  };

  /// The policy is symmetric.
  cell_linker(const kernel_table& kernels, policy_ref policy) : kernels_(kernels), policy_(policy), limits_(policy) {}

  /// Returns the members, each with its root as its parent, or nothing if no two are linked.
  std::span<member> link(place cell, bool self_join, std::span<const visit> visits, function_ref<void()> at_work) {
    constexpr std::uint32_t members_per_report = 4096;
    const bool is_diagonal = cell.is_diagonal(self_join);
    read_members(cell, self_join, visits);
    bool has_links = false;
    for (std::uint32_t next = 0; next < members_.size(); ++next) {
      if ((next + 1) % members_per_report == 0) at_work();
      const std::size_t side = members_[next].is_in_column ? 1 : 0;
      has_links |= meet_holders(next, holders_[is_diagonal ? side : 1 - side]);
      if (members_[next].is_early) add_holder(next, holders_[side]);
    }
    if (!has_links) return {};
    for (std::uint32_t each = 0; each < members_.size(); ++each) members_[each].parent = root_of(each);
    return {members_.data(), members_.size()};
  }

  /// The load of the last cell's checks that failed. The others are few, as each joins two components.
  [[nodiscard]] double failed_checks() const noexcept { return failed_checks_; }

 private:
  static constexpr std::size_t least_lanes = 4;  // Fewer are checked one by one.

  /// The members so far for which the key is an early one, by rising size.
  struct holder_list {
    struct holder {
      std::uint32_t member;
      std::uint32_t size;
      std::uint32_t run_start;  // The holders from here up to this one are in one component.
    };
    buffer<holder> holders;
    buffer<std::uint32_t> lanes;  // Their folded signatures, as signature_columns.
    buffer<std::int32_t> slack;
    std::size_t too_small = 0;  // For every later member.
  };

  void read_members(place cell, bool self_join, std::span<const visit> visits) {
    members_.clear();
    words_.clear();
    lane_words_ = most_signature_words;
    for (std::uint32_t at = 0; at < visits.size(); ++at) {
      const sent_sketch sketch = sent_sketch::read(visits[at].content);
      const auto words = static_cast<std::uint32_t>(sketch.signature.size() / word_bytes);
      members_.push_back(
          {sketch.size, at, 0, words, words_.size(), sketch.is_early, cell.has_in_column(visits[at].set, self_join)});
      words_.reserve(words_.size() + words);
      write_bytes(sketch.signature, reinterpret_cast<char*>(words_.end()));
      words_.truncate(words_.end() + words);
      if (words > 0) lane_words_ = std::min<std::size_t>(lane_words_, 2 * std::size_t{words});
    }
    radix_sort(members_.data(), members_.size(), spare_members_, [](const member& each) { return each.size; });
    for (std::uint32_t at = 0; at < members_.size(); ++at) members_[at].parent = at;

    failed_checks_ = 0;
    stride_ = members_.size() > least_lanes ? members_.size() + column_width : 0;
    for (holder_list& list : holders_) {
      list.holders.clear();
      list.too_small = 0;
      list.lanes.assign(lane_words_ * stride_, 0);
      list.slack.assign(stride_, 0);
    }
  }

  [[nodiscard]] wide_signature signature_of(const member& of) const noexcept {
    return words_.span().subspan(of.first_word, of.words);
  }

  /// Adds the signature to `lane_words_` zeros that lie `stride` apart.
  void fold(const member& of, std::uint32_t* lane, std::size_t stride) const noexcept {
    for (std::size_t at = 0; const std::uint64_t word : signature_of(of)) {
      lane[at * stride] ^= static_cast<std::uint32_t>(word);
      lane[(at + 1) * stride] ^= static_cast<std::uint32_t>(word >> 32);
      at = (at + 2) & (lane_words_ - 1);
    }
  }

  void add_holder(std::uint32_t next, holder_list& list) {
    constexpr std::int32_t any_distance = 32 * most_signature_words << slack_precision;
    const auto at = static_cast<std::uint32_t>(list.holders.size());
    list.holders.push_back({next, members_[next].size, at});
    if (stride_ == 0) return;
    fold(members_[next], &list.lanes[at], stride_);
    if (members_[next].words == 0) list.slack[at] = any_distance;
  }

  std::uint32_t root_of(std::uint32_t item) noexcept {
    while (members_[item].parent != item) item = members_[item].parent = members_[members_[item].parent].parent;
    return item;
  }

  /// From the last holder back. Runs of the member's own component are passed over at once, so a family of near-copies
  /// takes linear time. Says whether it is linked to any.
  bool meet_holders(std::uint32_t next, holder_list& list) {
    if (list.holders.empty()) return false;
    const partner_limits::limits limits = limits_.of(members_[next].size);
    holder_list::holder* const holders = list.holders.data();
    std::size_t end = list.holders.size();
    std::size_t& first = list.too_small;
    while (first < end && holders[first].size < limits.least_size) ++first;
    if (!members_[next].is_early)
      end = first_where(first, end, [&](std::size_t at) { return holders[at].size >= limits.late_size_end; });

    std::uint32_t root = next;
    while ((end = last_partner(next, root, list, end, limits.distance)) > first) {
      const std::uint32_t other = root_of(holders[end - 1].member);
      members_[std::max(root, other)].parent = std::min(root, other);
      root = std::min(root, other);
      std::uint32_t& run_start = holders[end - 1].run_start;
      while (run_start > first && root_of(holders[run_start - 1].member) == root)
        run_start = holders[run_start - 1].run_start;
      end = run_start;
    }
    return root != next;
  }

  /// One past the last holder before `end` that may match, or is in the component of `root`. Else `too_small` or less.
  std::size_t last_partner(std::uint32_t next, std::uint32_t root, const holder_list& list, std::size_t end,
                           std::uint32_t distance) {
    const member& probe = members_[next];
    const auto is_partner = [&](std::size_t at, double load_if_not) {
      const std::uint32_t other = list.holders[at].member;
      if ((root != next && root_of(other) == root) || may_match(members_[other], probe)) return true;
      failed_checks_ += load_if_not;
      return false;
    };
    const std::size_t first = list.too_small;
    const bool suits_lanes = probe.words > 0 && distance < 16 * lane_words_;
    if (!suits_lanes || end < first + least_lanes) {
      // The planner scales this load up to cells that do have lanes.
      while (end > first && !is_partner(end - 1, suits_lanes ? load_of::lane : load_of::check(probe.words))) --end;
      return end;
    }

    std::array<std::uint32_t, most_signature_words> bits{};
    fold(probe, bits.data(), 1);
    // In growing steps, for a member of a family finds its partner at once.
    for (std::size_t step = 128; end > first; step *= 4) {
      const std::size_t begin = end - std::min(step, end - first);
      const signature_probe range{0, static_cast<std::int32_t>(distance << slack_precision),
                                  static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)};
      signature_scan scan{lane_words_, {list.lanes.data(), stride_}, list.slack.data(), {bits.data(), 1}, {&range, 1}};
      passing_.reset((end - begin) / passing_lanes::least_lanes + 3);
      for (std::size_t found = kernels_.scan_signatures(scan, passing_.data(), 1); found-- > 0;) {
        for (unsigned mask = passing_[found].mask(); mask != 0; mask ^= std::bit_floor(mask)) {
          const std::size_t after = passing_[found].first_lane() + static_cast<std::size_t>(std::bit_width(mask));
          if (!is_partner(after - 1, load_of::check(probe.words))) continue;
          failed_checks_ += load_of::lane * static_cast<double>(end - after);
          return after;
        }
      }
      failed_checks_ += load_of::lane * static_cast<double>(end - begin);
      end = begin;
    }
    return end;
  }

  bool may_match(const member& a, const member& b) {
    return a.words == 0 || b.words == 0 ||
           can_match(policy_, a.size, b.size, signature_distance(kernels_, signature_of(a), signature_of(b)));
  }

  const kernel_table& kernels_;
  policy_ref policy_;
  partner_limits limits_;
  buffer<member> members_;  // By rising size.
  buffer<member> spare_members_;
  buffer<std::uint64_t> words_;
  std::array<holder_list, 2> holders_;  // Of the row, and of the column.
  std::size_t lane_words_ = 0;
  std::size_t stride_ = 0;  // 0 in a cell that is too small for lanes.
  buffer<passing_lanes> passing_;
  double failed_checks_ = 0;
};

}  // namespace setjoin::detail
