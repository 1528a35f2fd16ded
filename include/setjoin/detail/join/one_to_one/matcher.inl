// Taking pairs by falling score, and then by position, while skipping those with a set that is taken.
//
// That needs no list of all pairs. A queue has each open set of R under a score that none of its free partners beats.
// If the set at the front still has a partner with that score, no pair is better, and they are taken. If not, it goes
// back under a lower score.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

#include "setjoin/detail/join/one_to_one/choice_lists.hpp"
#include "setjoin/detail/sets/encode.hpp"

namespace setjoin::detail {

class one_to_one_matcher {
 public:
  one_to_one_matcher(join_request& call, policy_ref policy)
      : policy_(policy),
        gate_(call.given.progress),
        sets_(call.runner, std::move(call.sets)),
        how_{call.given.threads, call.given.method, call.given.isa, [this](double share) { return report(share); }},
        whole_(call.runner, how_, sets_.as_numbered()),
        open_(sets_.r.size()),
        free_(sets_.s.size()),
        is_taken_(free_.size(), 0) {
    std::iota(open_.begin(), open_.end(), 0U);
    std::iota(free_.begin(), free_.end(), 0U);
    ran_.prepare_seconds = call.watch.lap();
  }

  /// Call it once.
  stats run(room_for<match> room) {
    gate_.run([&] {
      do {
        run_round();
      } while (!open_.empty() && !free_.empty());
    });
    radix_sort(pairs_.data(), pairs_.size(), [](const match& pair) { return pair.r; });
    std::copy(pairs_.begin(), pairs_.end(), room(pairs_.size()));
    ran_.pairs = pairs_.size();
    return ran_;
  }

 private:
  /// The first open set of a kind. The next of that kind takes its place when it is matched.
  struct open_set {
    double score;
    std::uint32_t position;

    /// The order of a heap with the best on top.
    bool operator<(const open_set& other) const noexcept {
      return score < other.score || (!(score > other.score) && position > other.position);
    }
  };

  /// For the search that starts a round, which is given half of the progress that is left.
  bool report(double share) {
    gate_.report(done_ + (1 - done_) * share / 2);
    return true;
  }

  [[nodiscard]] set_kinds kinds_of(std::span<const set_view> sets, set_view positions,
                                   std::span<const set_view> partners, set_view of_partners) const {
    buffer<std::uint8_t> is_shared(whole_.sets.universe, 0);
    for (const std::uint32_t position : of_partners) {
      for (const std::uint32_t id : partners[position]) is_shared[id] = 1;
    }
    return {sets, positions, sets_.weights, is_shared.data()};
  }

  void run_round() {
    const set_kinds r_kinds = kinds_of(sets_.r, open_.span(), sets_.s, free_.span());
    const set_kinds s_kinds = kinds_of(sets_.s, free_.span(), sets_.r, open_.span());
    choice_lists choices(whole_, policy_, r_kinds, s_kinds, ran_);
    stopwatch watch;
    done_ += (1 - done_) / 2;
    buffer<open_set> queue;
    const auto enqueue = [&](std::uint32_t position) {
      const double score = position == no_id ? no_match : choices.best_possible(r_kinds.of_set[position]);
      if (!(score > no_match)) return;
      queue.push_back({score, position});
      std::push_heap(queue.begin(), queue.end());
    };
    for (const std::uint32_t first : r_kinds.firsts) enqueue(first);

    for (const std::size_t before = pairs_.size(); !queue.empty();) {
      const open_set front = queue[0];
      const std::uint32_t kind = r_kinds.of_set[front.position];
      const bool is_due = !(choices.best_possible(kind) < front.score);
      const ranked_match* const best = is_due ? choices.best(kind) : nullptr;
      if (best != nullptr) {
        pairs_.push_back({front.position, best->s, best->overlap, best->score});
        is_taken_[best->s] = 1;
        choices.take(best->s);
      } else if (pairs_.size() > before && choices.is_worn_out()) {
        break;
      } else if (is_due) {
        gate_.report(done_);
        choices.search_again(kind);
      }
      std::pop_heap(queue.begin(), queue.end());
      queue.truncate(queue.end() - 1);
      enqueue(best != nullptr ? r_kinds.next[front.position] : front.position);
    }

    open_.clear();
    for (const open_set& each : queue) {
      for (std::uint32_t position = each.position; position != no_id; position = r_kinds.next[position])
        open_.push_back(position);
    }
    radix_sort(open_.data(), open_.size(), [](std::uint32_t position) { return position; });
    free_.truncate(std::remove_if(free_.begin(), free_.end(), [&](std::uint32_t at) { return is_taken_[at] != 0; }));
    ran_.probe_seconds += watch.lap();
  }

  policy_ref policy_;
  caller_gate gate_;
  encoded_sets sets_;
  options how_;
  join_request whole_;
  buffer<std::uint32_t> open_;  // The positions in R that may yet get a partner.
  buffer<std::uint32_t> free_;  // Those in S that have none.
  buffer<std::uint8_t> is_taken_;
  buffer<match> pairs_;
  stats ran_;
  double done_ = 0;
};

SETJOIN_ENGINE stats answer_one_to_one(join_request& call, policy_ref policy, room_for<match> room) {
  return pairs_in_parts(call, room, [&](join_request& part, room_for<match> part_room) {
    return one_to_one_matcher(part, policy).run(part_room);
  });
}

}  // namespace setjoin::detail
