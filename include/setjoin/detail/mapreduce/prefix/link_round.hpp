// The reducer of the rounds link_keys and link_sketches: it invites each component of a cell to a place.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/mapreduce/prefix/cell_linker.hpp"
#include "setjoin/detail/mapreduce/prefix/cell_sorter.hpp"
#include "setjoin/detail/mapreduce/prefix/outbox.hpp"
#include "setjoin/detail/similarity/either_way.hpp"

namespace setjoin::detail {

/// Whoever runs a round, to hear how it goes.
class round_watcher {
 public:
  round_watcher() = default;
  round_watcher(const round_watcher&) = delete;
  round_watcher& operator=(const round_watcher&) = delete;
  virtual ~round_watcher() = default;

  /// Called often. It may throw to end the round.
  virtual void at_work() {}
  virtual void has_linked(place /*cell*/, place_load /*load*/) {}
  virtual void has_invited(place_load /*expected*/) {}
};

/// For one thread.
class link_round {
 public:
  link_round(const prefix_plan& plan, const kernel_table& kernels, const either_way& policy)
      : plan_(plan), linker_(kernels, policy.ref()) {}

  void reduce(prefix_round round, shard_pieces pieces, outbox& out, round_watcher& watcher) {
    sorter_.for_each_cell(pieces, [&](place cell, std::span<const visit> visits) {
      const std::span members = linker_.link(cell, plan_.self_join, visits, [&] { watcher.at_work(); });
      const auto count = static_cast<double>(visits.size());
      watcher.has_linked(cell, {count, count * (visit_bytes + static_cast<double>(visits[0].content.size())),
                                linker_.failed_checks()});
      radix_sort(members.data(), members.size(), spare_, [](const member& each) { return each.parent; });
      for (std::size_t first = 0, end = 0; first < members.size(); first = end) {
        while (end < members.size() && members[end].parent == members[first].parent) ++end;
        const component linked{cell, visits, members.subspan(first, end - first)};
        if (end - first == 1 || met_earlier(linked)) continue;
        const place_load expected = next_load(round, linked);
        const place next = place::named(next_name(round, linked), plan_.width_for(expected));
        for (const member& each : linked.members) out.invite(visits[each.visit].set, next);
        watcher.has_invited(expected);
      }
    });
  }

 private:
  using member = cell_linker::member;

  static constexpr double visit_bytes = 18;  // Beside its content.

  struct component {
    place cell;
    std::span<const visit> visits;  // All those of the cell.
    std::span<const member> members;
  };

  /// Whether all its members are at one earlier place too, which then answers for them. A family is invited under
  /// several names, since each member lacks some keys, and this mostly leaves one.
  static bool met_earlier(const component& linked) {
    const place_list candidates = linked.visits[linked.members[0].visit].earlier;
    for (std::size_t at = 0; at < candidates.size(); ++at) {
      const place_list one{candidates.bytes.substr(at * word_bytes, word_bytes)};
      const auto was_there = [&](const member& each) { return linked.visits[each.visit].earlier.meets(one); };
      if (std::all_of(linked.members.data(), linked.members.data() + linked.members.size(), was_there)) return true;
    }
    return false;
  }

  /// The least tag, so that the same sets get the same place wherever they are linked. A component that fills a cell of
  /// a grid mostly fills the others too, and they can agree only on the name that they have.
  static std::uint64_t next_name(prefix_round round, const component& linked) {
    const bool fills_grid = linked.cell.width() > 1 && 2 * linked.members.size() > linked.visits.size();
    if (round == prefix_round::link_sketches && fills_grid) return linked.cell.name();
    std::uint64_t least = ~std::uint64_t{0};
    for (const member& each : linked.members) least = std::min(least, linked.visits[each.visit].set.bits);
    return least;
  }

  /// The load that the place is likely to get in the round after next.
  [[nodiscard]] place_load next_load(prefix_round round, const component& linked) const {
    constexpr double tokens_per_word = 32;  // Of a whole signature, at the thresholds where `prefix` pays.
    constexpr double least_to_span_grid = 16;
    double tokens = 0;
    double of_s = 0;
    bool is_checked = true;
    for (const member& each : linked.members) {
      tokens += each.size;
      of_s += linked.visits[each.visit].set.is_s() ? 1 : 0;
      is_checked = is_checked && each.words > 0;
    }
    const auto sets = static_cast<double>(linked.members.size());
    const double pairs = plan_.self_join ? sets * (sets - 1) / 2 : of_s * (sets - of_s);
    const double words = 2 + tokens / sets / tokens_per_word;
    const place_load load = round == prefix_round::link_keys
                                ? place_load{sets, sets * (visit_bytes + words * word_bytes),
                                             is_checked ? 0 : pairs * load_of::check(words)}
                                : place_load{sets, sets * visit_bytes + tokens * plan_.token_bytes,
                                             plan_.finds_groups ? 0 : pairs * load_of::pair(tokens / sets)};
    const double bands_here = plan_.self_join && !linked.cell.is_diagonal(true) ? 2 : 1;
    return sets < least_to_span_grid ? load : load.scaled(static_cast<double>(linked.cell.width()) / bands_here);
  }

  const prefix_plan& plan_;
  cell_sorter sorter_;
  cell_linker linker_;
  buffer<member> spare_;
};

}  // namespace setjoin::detail
