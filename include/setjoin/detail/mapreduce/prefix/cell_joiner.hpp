// The last round of `prefix`: joining the sets of one cell.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/mapreduce/prefix/records.hpp"
#include "setjoin/detail/mapreduce/share_reducer.hpp"

namespace setjoin::detail {

/// It reports the pairs that have met at no earlier place. In a symmetric self-join either set may come first.
class cell_joiner {
 public:
  /// The match's `r` and `s` count the cell's visits.
  using pair_taker = function_ref<void(const match&)>;

  /// `sets` has an ascending one for each visit.
  cell_joiner(policy_ref policy, weight_table weights, std::span<const visit> visits, std::span<const set_view> sets)
      : policy_(policy), weights_(weights), visits_(visits), sets_(sets) {}

  /// With no `take` it only counts. The method in the result is `automatic` if none was needed.
  stats run(place cell, bool self_join, const options& how, const pair_taker* take) {
    std::array<side, 2> sides;
    std::size_t tokens = 0;
    for (std::uint32_t at = 0; at < visits_.size(); ++at) {
      side& own = sides[cell.has_in_column(visits_[at].set, self_join) ? 1 : 0];
      own.names.push_back(at);
      own.sets.push_back(sets_[at]);
      tokens += sets_[at].size();
    }
    is_small_ =
        how.method == method::automatic && visits_.size() * tokens <= merges_per_token * tokens + merges_per_call;
    take_ = take;
    if (cell.is_diagonal(self_join)) {
      join(sides[1], nullptr, how);
    } else if (!sides[0].sets.empty() && !sides[1].sets.empty()) {
      join(sides[0], &sides[1], how);
      if (self_join && !policy_.symmetric()) join(sides[1], &sides[0], how);
    }
    return total_;
  }

 private:
  using side = named_sets<buffer<std::uint32_t>>;

  // About what the engine costs, in steps of a merge. Most cells hold two sets.
  static constexpr std::size_t merges_per_token = 10;
  static constexpr std::size_t merges_per_call = 8000;

  void join(const side& r, const side* s, const options& how) {
    const side& partners = s != nullptr ? *s : r;
    if (is_small_) return merge_all(r, partners, s == nullptr);
    const std::span<const set_view> s_sets = partners.sets;
    const auto run_engine = [&](pair_output output) {
      return join_views(r.sets, s != nullptr ? &s_sets : nullptr, policy_, weights_, how, output);
    };
    const auto report_if_new = [&](const match& found) {
      const match named{r.names[found.r], partners.names[found.s], found.overlap, found.score};
      if (is_new(named.r, named.s)) report(named);
    };
    const auto is_first_visit = [&](std::uint32_t at) { return visits_[at].earlier.size() == 0; };
    const bool counts_all = take_ == nullptr && std::all_of(r.names.begin(), r.names.end(), is_first_visit);
    const stats ran = counts_all ? run_engine({}) : with_output_to(report_if_new, run_engine);
    total_.method = ran.method;
    total_.pairs += counts_all ? ran.pairs : 0;
  }

  void merge_all(const side& r, const side& s, bool is_self) {
    for (const std::uint32_t a : r.names) {
      const std::size_t r_size = weights_.size_of(sets_[a]);
      for (const std::uint32_t b : s.names) {
        if ((is_self && (a == b || (a > b && policy_.symmetric()))) || !is_new(a, b)) continue;
        const std::size_t s_size = weights_.size_of(sets_[b]);
        const std::size_t overlap = sizes_can_match(policy_, r_size, s_size) ? overlap_of(sets_[a], sets_[b]) : 0;
        if (overlap > 0 && policy_.accepts(overlap, r_size, s_size))
          report({a, b, overlap, policy_.score(overlap, r_size, s_size)});
      }
    }
  }

  [[nodiscard]] std::size_t overlap_of(set_view a, set_view b) const noexcept {
    std::size_t overlap = 0;
    for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
      if (a[i] == b[j]) {
        overlap += weights_[a[i++]];
        ++j;
      } else {
        ++(a[i] < b[j] ? i : j);
      }
    }
    return overlap;
  }

  [[nodiscard]] bool is_new(std::size_t a, std::size_t b) const {
    return !visits_[a].earlier.meets(visits_[b].earlier);
  }

  void report(const match& found) {
    ++total_.pairs;
    if (take_ != nullptr) (*take_)(found);
  }

  policy_ref policy_;
  weight_table weights_;
  std::span<const visit> visits_;
  std::span<const set_view> sets_;
  const pair_taker* take_ = nullptr;
  bool is_small_ = false;
  stats total_;
};

}  // namespace setjoin::detail
