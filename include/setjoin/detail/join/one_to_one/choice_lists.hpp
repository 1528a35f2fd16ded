// For one round of matching one to one: each kind of R's best choices among the sets of S that are still free.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "setjoin/detail/join/find_best.hpp"
#include "setjoin/detail/join/parts/part_runner.hpp"
#include "setjoin/detail/sets/kinds.hpp"

namespace setjoin::detail {

/// The engine finds a few choices for all kinds at once. A kind that has used those up is searched for alone. Only the
/// first set of each kind is ever compared, so a thousand like records cost what one does.
class choice_lists {
 public:
  /// `call` gives the threads and the options, and its sets are those that the kinds were made of.
  choice_lists(join_request& call, policy_ref policy, const set_kinds& r, const set_kinds& s, stats& ran)
      : call_(call),
        policy_(policy),
        r_(r),
        s_(s),
        loader_(call.sets),
        lists_(object_array<list>::of(r.firsts.size())),
        first_free_(s.firsts.size()),
        is_gone_(s.firsts.size(), 0) {
    std::copy(s.firsts.begin(), s.firsts.end(), first_free_.begin());
    const std::unique_ptr<prepared_join> work = prepare();
    policy_ = checked_for(work->input, policy, true);
    const auto find = [&](room_for<match> room) { find_best(*work, policy_, first_choices, room); };
    for (const match& pair : result_of<match>(find)) {
      add(lists_[pair.r], {pair.score, static_cast<std::uint32_t>(pair.s), static_cast<std::uint32_t>(pair.overlap)});
    }
    for (list& each : lists_) close(each);
    add_stats(ran, work->report);
  }

  /// No free set scores more with the kind than this. `no_match` if none matches.
  double best_possible(std::uint32_t kind) {
    list& mine = lists_[kind];
    while (!mine.heap.empty() && mine.heap.front().s != first_free_[s_.of_set[mine.heap.front().s]]) {
      std::pop_heap(mine.heap.begin(), mine.heap.end(), ranks_after);
      mine.heap.back().s = first_free_[s_.of_set[mine.heap.back().s]];
      mine.heap.back().s == no_id ? mine.heap.pop_back()
                                  : std::push_heap(mine.heap.begin(), mine.heap.end(), ranks_after);
      ++wasted_;
    }
    return mine.heap.empty() ? mine.last.score : std::max(mine.heap.front().score, mine.last.score);
  }

  /// After `best_possible`: the kind's best free set, or null if one that is not listed may be better.
  [[nodiscard]] const ranked_match* best(std::uint32_t kind) const noexcept {
    const list& mine = lists_[kind];
    return mine.heap.empty() || ranks_before(mine.last, mine.heap.front()) ? nullptr : &mine.heap.front();
  }

  /// `position` is the first free set of its kind.
  void take(std::uint32_t position) noexcept {
    const std::uint32_t kind = s_.of_set[position];
    first_free_[kind] = s_.next[position];
    is_gone_[kind] = first_free_[kind] == no_id ? 1 : 0;
    gone_ += is_gone_[kind];
  }

  /// Lists twice as many choices for the kind as before.
  void search_again(std::uint32_t kind) {
    if (!searcher_) searcher_ = std::make_unique<searcher>(prepare(), policy_);
    list& mine = lists_[kind];
    mine = {{}, no_cutoff, std::min(2 * mine.wanted, max_sets)};
    best_lists found({}, 1, static_cast<std::uint32_t>(mine.wanted), false, is_gone_.data());
    {
      best_lists::handle best(found, 0, 0);
      searcher_->counter.search(searcher_->work->input.r, searcher_->number_of[kind], best);
      wasted_ += best.barred_offers() + found[0].size();
    }
    for (const ranked_match& choice : found.sorted(0)) add(mine, choice);
    close(mine);
  }

  /// Whether a new round, without the sets that are taken, would save more than it costs.
  [[nodiscard]] bool is_worn_out() const noexcept {
    constexpr std::size_t steps_per_kind = 256;  // About what a round costs, in choices that are passed over.
    return 2 * gone_ > s_.firsts.size() || wasted_ > steps_per_kind * (r_.firsts.size() + s_.firsts.size());
  }

 private:
  static constexpr std::size_t first_choices = 4;
  static constexpr auto ranks_after = [](const ranked_match& a, const ranked_match& b) { return ranks_before(b, a); };

  struct list {
    // Kinds of S, each by the position that was its first free one when last looked at.
    std::vector<ranked_match> heap;
    ranked_match last = no_cutoff;  // Every set that is not listed ranks after this.
    std::size_t wanted = first_choices;
  };

  struct searcher {
    searcher(std::unique_ptr<prepared_join> prepared, policy_ref policy)
        : work(std::move(prepared)),
          index(work->runner, work->input, policy,
                counted_estimate(work->kernels, work->input, policy, false).frequent()),
          counter(work->kernels, index, policy),
          number_of(work->input.r_positions) {
      for (std::uint32_t set = 0; set < work->input.r.count(); ++set) number_of[work->input.r.position[set]] = set;
    }

    std::unique_ptr<prepared_join> work;
    counted_index index;
    counted_best counter;
    buffer<std::uint32_t> number_of;  // For each kind of R.
  };

  std::unique_ptr<prepared_join> prepare() {
    join_request firsts(call_.runner, call_.given, loader_.load({{r_.firsts.span(), s_.firsts.span()}}));
    return std::make_unique<prepared_join>(firsts);
  }

  /// The choices come best first, which makes them a heap, and have the number of a kind for their `s`.
  void add(list& to, ranked_match choice) const {
    to.heap.push_back({choice.score, s_.firsts[choice.s], choice.overlap});
  }

  static void close(list& of) noexcept { of.last = of.heap.size() == of.wanted ? of.heap.back() : no_cutoff; }

  join_request& call_;
  policy_ref policy_;
  const set_kinds& r_;
  const set_kinds& s_;
  numbered_loader loader_;
  object_array<list> lists_;
  buffer<std::uint32_t> first_free_;  // For each kind of S.
  buffer<std::uint8_t> is_gone_;      // Likewise: whether all its sets are taken.
  std::size_t gone_ = 0;
  std::size_t wasted_ = 0;
  std::unique_ptr<searcher> searcher_;
};

}  // namespace setjoin::detail
