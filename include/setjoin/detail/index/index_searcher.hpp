// Answering one query on an index, and choosing the strategy for each segment from the lengths of the query's paths.
//
// The rarest paths are walked while that promises to be cheaper than a count. Every set on those paths is then done
// with, so a count takes over with the remaining tokens. A ranked query walks a few in any case, to raise its bounds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>

#include "setjoin/detail/index/indexed_sets.hpp"
#include "setjoin/detail/index/recent_search.hpp"
#include "setjoin/detail/query/path_counter.hpp"
#include "setjoin/detail/query/path_filter.hpp"
#include "setjoin/detail/query/row_counter.hpp"
#include "setjoin/detail/query/segment_search.hpp"
#include "setjoin/detail/simd/dispatch.hpp"

namespace setjoin::detail {

/// One thread's scratch. If a search throws, the object must not be used again.
class index_searcher {
 public:
  match_list& search(const indexed_sets& index, query_set set, const query_goal& asked) {
    constexpr double cost_of_query = 150;
    constexpr double cost_of_token = 15;
    if (search_.kernels == nullptr || asked.kernels != isa_) search_.kernels = &query_kernels_for(asked.kernels);
    isa_ = asked.kernels;
    way_ = asked.way;
    const std::size_t size = search_.query.assign(set);
    const std::size_t known = asked.k == 0 ? 0 : search_.query.ids.size();
    search_.matches.start(asked, size, known, index.largest_size);
    used_ = 0;
    search_.cost = cost_of_query + cost_of_token * static_cast<double>(known);
    if (known == 0) return search_.matches;

    terms_.clear();
    for (const live_segment& each : index.segments()) {
      search_.enter(each);
      if (search_.narrow() && !walk_known_prefix()) search_segment();
    }
    recent_search::run(search_, index, terms_);
    return search_.matches;
  }

  /// The last query's work, in about nanoseconds.
  [[nodiscard]] double cost() const noexcept { return search_.cost; }

  /// Whether the last query took that way in any segment.
  [[nodiscard]] bool has_used(strategy way) const noexcept { return (used_ >> static_cast<unsigned>(way) & 1U) != 0; }

 private:
  static constexpr double unlimited = 1e30;  // Finite, so that it survives -ffast-math.

  struct estimates {
    double paths;
    double count;
    double rows;
  };

  void note(strategy way) noexcept { used_ |= 1U << static_cast<unsigned>(way); }

  /// Any order of the tokens has a valid prefix. In a small segment, that of an earlier one is mostly good enough, and
  /// spares looking up and sorting the others. Says whether it has searched the segment.
  bool walk_known_prefix() {
    constexpr std::size_t few_tuples = 64;
    if (terms_.size() == 0 || way_ != strategy::automatic) return false;
    const std::size_t prefix = terms_.size() - search_.sizes.min + 1;
    const std::size_t most = few_tuples + 4 * terms_.size() + search_.data->tile_count();
    if (!terms_.look_up_again(*search_.data, prefix, most)) return false;
    walk_prefix(0, prefix);
    return true;
  }

  void walk_prefix(std::size_t first, std::size_t end) {
    note(strategy::rarest_paths);
    search_.prefetch_paths(terms_.from(first).first(end - first));
    for (std::size_t i = first; i < end; ++i) {
      if (terms_[i].grade > 0) path_filter::walk(search_, terms_[i].element, terms_.size() - i, unlimited);
    }
  }

  /// Walks a prefix that takes less time to walk than to estimate, and says whether it has.
  bool walk_without_weighing(std::size_t first, std::size_t end) {
    constexpr std::size_t most_one_by_one = 48;
    if (search_.matches.limits() != nullptr && end <= terms_.first_with_row() &&
        path_filter::walk_together(search_, terms_.from(first).first(end - first))) {
      note(strategy::rarest_paths);
      return true;
    }
    if (terms_.tuples(first, end) > most_one_by_one) return false;
    walk_prefix(first, end);
    return true;
  }

  void search_segment() {
    // Shares of the cost of counting: what walking may take if it is expected to be cheaper, and what a ranked query
    // spends on it otherwise, for the higher bounds that early matches bring.
    constexpr double share_if_cheaper = 1.25;
    constexpr double share_for_bounds = 0.125;
    constexpr std::size_t paths_at_once = 8;
    terms_.look_up(*search_.data, search_.query.ids.span());
    std::size_t next = terms_.first_present();
    const auto prefix_end = [&] { return terms_.size() - search_.sizes.min + 1; };
    if (next >= prefix_end()) return;
    if (way_ == strategy::automatic && walk_without_weighing(next, prefix_end())) return;

    const double start = search_.cost;
    estimates cost = estimate(next);
    for (std::size_t walked = 0;; ++walked) {
      const double of_counting = std::min(cost.count, cost.rows);
      const double share = cost.paths <= of_counting     ? share_if_cheaper
                           : search_.matches.is_ranked() ? share_for_bounds
                                                         : 0;
      const double budget = start + share * of_counting;
      if (search_.cost + cost_of_paths(next, next + 1) > budget) break;
      if (walked % paths_at_once == 0) {
        note(strategy::rarest_paths);
        search_.prefetch_paths(terms_.from(next).first(std::min(paths_at_once, prefix_end() - next)));
      }
      if (!path_filter::walk(search_, terms_[next].element, terms_.size() - next, budget)) break;
      if (!search_.narrow() || ++next >= prefix_end()) return;
      if (search_.matches.is_ranked()) cost = estimate(next);
    }
    if (search_.narrow() && next < prefix_end()) count_from(next, cost);
  }

  void count_from(std::size_t first, const estimates& cost) {
    const std::span<const term> terms = terms_.from(first);
    search_.cost += std::min(cost.count, cost.rows);
    note(cost.count <= cost.rows ? strategy::count : strategy::bit_rows);
    if (cost.count <= cost.rows) return paths_.count(search_, terms);
    rows_.count(search_, terms, std::max(first, terms_.first_with_row()) - first);
  }

  /// About how many tuples of these terms' paths lie in the window.
  [[nodiscard]] double tuples_of(std::size_t first, std::size_t end) const noexcept {
    return static_cast<double>(terms_.tuples(first, end)) * window_share_;
  }

  [[nodiscard]] double cost_of_paths(std::size_t first, std::size_t end) const noexcept {
    return path_filter::cost_of_path * static_cast<double>(end - first) + cost_of_candidate_ * tuples_of(first, end);
  }

  /// What each strategy would cost to finish the segment, from the term `first` on.
  estimates estimate(std::size_t first) {
    const segment& data = *search_.data;
    const set_window window = search_.window;
    const std::size_t end = terms_.size();
    const auto tokens = static_cast<double>(data.tokens_before(window.end) - data.tokens_before(window.first));
    window_share_ = tokens / static_cast<double>(data.token_count);

    cost_of_candidate_ = path_filter::cost_of_tuple(search_);

    const std::size_t prefix_end = end - search_.sizes.min + 1;
    estimates cost{cost_of_paths(first, prefix_end), 0, unlimited};
    cost.count = path_counter::cost_of_path * static_cast<double>(end - first) +
                 path_counter::cost_of_tuple * tuples_of(first, end);
    if (end - first <= row_counter::most_terms) {
      const std::size_t rare_end = std::max(first, terms_.first_with_row());
      const std::size_t rows = std::min(end - rare_end, rows_per_round + 2 * (prefix_end - first));
      const auto tiles = static_cast<double>((window.end - window.first) / tile_width + 1);  // NOLINT(*-division)
      cost.rows = row_counter::cost_of_path * static_cast<double>(rare_end - first + 4) +
                  row_counter::cost_of_tuple * tuples_of(first, rare_end) +
                  row_counter::cost_of_tile(static_cast<double>(rows)) * tiles;
    }
    return forced(cost);
  }

  [[nodiscard]] estimates forced(estimates cost) const noexcept {
    if (way_ == strategy::count) return {unlimited, 0, unlimited};
    if (way_ == strategy::rarest_paths) return {0, unlimited, unlimited};
    if (way_ == strategy::bit_rows && cost.rows < unlimited) return {unlimited, unlimited, 0};
    return cost;
  }

  row_counter rows_;
  path_counter paths_;
  segment_search search_;
  isa isa_ = isa::automatic;
  strategy way_ = strategy::automatic;

  unsigned used_ = 0;
  term_list terms_;
  double window_share_ = 0;
  double cost_of_candidate_ = 0;
};

}  // namespace setjoin::detail
