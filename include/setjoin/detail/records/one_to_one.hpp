// Taking pairs by falling score, and then by position, while skipping those with a record that is taken.
//
// That needs no list of all pairs. As both sides rank pairs in one order, the result is their only stable matching,
// which Gale and Shapley's deferred acceptance finds: each record of R *proposes* to its matches, the best first, and
// each record of S holds the best proposal that it has had. A record of R knows only a few matches at a time. Once they
// have all refused, it is *open*, and a round of searching finds it more.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "setjoin/detail/records/record_part.hpp"

namespace setjoin::detail {

class one_to_one_matcher {
 public:
  /// `part` is not a self-join.
  one_to_one_matcher(record_part part, policy_ref policy)
      : part_(std::move(part)),
        policy_(policy),
        proposers_(part_.r.sets.size()),
        held_(part_.s.sets.size(), match{nobody, 0, 0, -std::numeric_limits<double>::infinity()}),
        pairs_per_round_(kept_matches * std::max<std::size_t>(proposers_.size(), 4096)) {
    weights_ = part_.fix_weights();
    for (std::size_t r = 0; r < proposers_.size(); ++r)
      open_.push_back({r, 0, 0, std::numeric_limits<double>::infinity()});
    for (std::size_t s = 0; s < held_.size(); ++s) reachable_.push_back(static_cast<std::uint32_t>(s));
  }

  /// Call it once. The pairs are by r, and have the part's own positions.
  std::vector<match> run(stats& ran) {
    // Where many records want the same few, short lists for all of them settle little: long lists for a few do more.
    const auto least_batch = static_cast<std::size_t>(std::sqrt(static_cast<double>(pairs_per_round_)));
    std::size_t batch = open_.size();
    do {
      const double before = pairs_left();
      search_round(std::min(batch, open_.size()), ran);
      drop_unreachable();
      batch = pairs_left() > 0.75 * before ? std::max(least_batch, std::min(batch, open_.size()) / 2) : batch * 2;
      batch = std::min(batch, proposers_.size());
    } while (pairs_left() > 0);
    if (part_.how.progress && !part_.how.progress(1)) throw cancelled();

    std::erase_if(held_, [](const match& pair) { return pair.r == nobody; });
    std::sort(held_.begin(), held_.end(), [](const match& a, const match& b) { return a.r < b.r; });
    ran.pairs = held_.size();
    return std::move(held_);
  }

 private:
  static constexpr std::size_t nobody = std::numeric_limits<std::size_t>::max();
  static constexpr std::size_t kept_matches = 4;

  struct proposer {
    std::span<const match> untried;
    bool has_more = true;  ///< Than those.
    std::array<match, kept_matches> kept;
  };

  /// Of two pairs with one record of S.
  static bool is_better(const match& a, const match& b) noexcept {
    return a.score > b.score || (!(a.score < b.score) && a.r < b.r);
  }

  [[nodiscard]] double pairs_left() const noexcept {
    return static_cast<double>(open_.size()) * static_cast<double>(reachable_.size());
  }

  /// Finds matches for the first `count` open records, and has them propose.
  void search_round(std::size_t count, stats& ran) {
    const std::vector<match> batch(open_.begin(), open_.begin() + static_cast<std::ptrdiff_t>(count));
    open_.erase(open_.begin(), open_.begin() + static_cast<std::ptrdiff_t>(count));
    const std::size_t k = pairs_per_round_ / std::max<std::size_t>(count, 1);
    std::vector<match> found = best_of_batch(batch, k, ran);

    auto next = found.begin();
    for (std::size_t at = 0; at < count; ++at) {
      const auto first = next;
      for (; next != found.end() && next->r == at; ++next) {
        next->r = batch[at].r;
        next->s = reachable_[next->s];
      }
      proposer& one = proposers_[batch[at].r];
      one.untried = {first, next};
      one.has_more = one.untried.size() == k;
      propose(batch[at]);
    }
    for (const match& last : batch) {
      proposer& one = proposers_[last.r];
      one.has_more = one.has_more || one.untried.size() > kept_matches;
      const std::size_t kept = std::min(one.untried.size(), kept_matches);
      std::copy_n(one.untried.begin(), kept, one.kept.begin());
      one.untried = {one.kept.data(), kept};
    }
  }

  /// By their places in `batch` and among the reachable.
  std::vector<match> best_of_batch(std::span<const match> batch, std::size_t k, stats& ran) {
    buffer<set_view> r;
    buffer<set_view> s;
    for (const match& last : batch) r.push_back(part_.r.sets[last.r]);
    for (const std::uint32_t position : reachable_) s.push_back(part_.s.sets[position]);
    record_part round = part_;
    round.r = {r.span()};
    round.s = {s.span()};
    const double start = done_;
    done_ += (1 - done_) / static_cast<double>(++rounds_ + 2);
    if (part_.how.progress) {
      round.how.progress = [&](double share) { return part_.how.progress(start + share * (done_ - start)); };
    }
    return best_of_part(round, policy_, k, ran);
  }

  /// Goes on from a pair that was refused, and from each that is let go in turn.
  void propose(match refused) {
    while (refused.r != nobody) {
      proposer& one = proposers_[refused.r];
      if (one.untried.empty()) {
        if (one.has_more) open_.push_back(refused);
        return;
      }
      refused = one.untried.front();
      one.untried = one.untried.subspan(1);
      if (is_better(refused, held_[refused.s])) std::swap(refused, held_[refused.s]);
    }
  }

  /// No pair to come is better than the best last try of an open record, so one that is held above that is final.
  void drop_unreachable() {
    std::sort(open_.begin(), open_.end(), is_better);
    if (open_.empty()) return;
    std::erase_if(reachable_, [&](std::uint32_t s) { return is_better(held_[s], open_.front()); });
  }

  record_part part_;
  policy_ref policy_;
  buffer<std::uint8_t> weights_;
  std::vector<proposer> proposers_;
  std::vector<match> held_;               // For each record of S.
  std::vector<match> open_;               // The last pair that each of them tried, the best first.
  std::vector<std::uint32_t> reachable_;  // The records of S that may yet take a proposal.
  std::size_t pairs_per_round_;
  std::size_t rounds_ = 0;
  double done_ = 0;
};

}  // namespace setjoin::detail
