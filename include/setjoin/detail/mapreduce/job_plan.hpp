// A plan, and the rule that routes each set by it.
//
// S is ordered by size, and within a size by a key, and cut into rows. A row is the share of one reducer, or of
// several, which then cut R into columns. A set of S goes to every reducer of its row. A set of R goes to one reducer
// in each row whose sizes it can match. So any two sets that can match meet exactly once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "setjoin/detail/similarity/bounds.hpp"

namespace setjoin::detail {

/// Which pairs a job meets, and so which of them it reports.
enum class pairing : std::uint8_t {
  two_sides,  ///< R with S.
  ordered,    ///< A self-join that is not symmetric: every pair but a set with itself.
  mirrored,   ///< A symmetric self-join that meets each pair both ways round, and reports one.
  /// A symmetric self-join that meets each pair once: a set probes only the rows after its own, and the first reducer
  /// of each row joins the row with itself.
  triangular,
};

/// Two independent numbers, evenly spread, that pick a set's row among those of its size, and its column.
struct grid_key {
  std::uint32_t row = 0;
  std::uint32_t column = 0;
};

inline constexpr std::uint64_t key_count = std::uint64_t{1} << 32;

/// The key below which lies the given share of all keys.
inline std::uint64_t key_at(double share) {
  return static_cast<std::uint64_t>(std::clamp(share, 0.0, 1.0) * key_count);
}

inline double share_below(std::uint64_t key) { return static_cast<double>(key) / key_count; }

/// A point in the order of S: a size, and a row key.
using size_cut = std::pair<std::size_t, std::uint64_t>;

struct plan_row {
  size_range s_sizes{};
  std::uint64_t begin_key = 0;        ///< Of its smallest size it has the sets from this key on.
  std::uint64_t end_key = key_count;  ///< Of the sets of its largest size, it has those below this key.
  std::size_t columns = 1;
  std::uint64_t first_column_end = key_count;  ///< The other columns share the remaining keys evenly.
  double load = 0;                             ///< The estimated load of each of its reducers.
  size_range r_sizes{};                        ///< The sizes of R that are sent to it.
  std::size_t first_reducer = 0;

  size_cut begin() const { return {s_sizes.min, begin_key}; }
  size_cut end() const { return {s_sizes.max, end_key}; }
  std::size_t end_reducer() const { return first_reducer + columns; }

  std::size_t reducer_for(std::uint32_t column_key) const {
    if (column_key < first_column_end) return first_reducer;
    const std::uint64_t later = (column_key - first_column_end) * (columns - 1) / (key_count - first_column_end);
    return first_reducer + 1 + static_cast<std::size_t>(later);
  }

  /// The share of the row's R that one of its reducers gets.
  double column_share(std::size_t reducer) const {
    const double first = share_below(first_column_end);
    return reducer == first_reducer ? first : (1 - first) / static_cast<double>(columns - 1);
  }
};

/// All that a mapper needs. In a self-join every set is routed as both R and S.
struct job_plan {
  detail::pairing pairing = detail::pairing::two_sides;
  std::size_t reducers = 1;      ///< Those that no row takes are idle.
  std::vector<plan_row> rows{};  ///< In the order of S.

  /// The row that holds this set of S, or null if there is none.
  const plan_row* route_s(std::size_t size, grid_key key) const {
    const size_cut place{size, key.row};
    const auto row = first_row_not([&](const plan_row& each) { return each.end() <= place; });
    return row != rows.end() && row->begin() <= place ? &*row : nullptr;
  }

  /// Calls `send(reducer)` for each reducer that this set of R has to probe.
  template <class Send>
  void route_r(std::size_t size, grid_key key, Send send) const {
    const size_cut place{size, key.row};
    const auto is_below_reach = [&](const plan_row& each) {
      return pairing == pairing::triangular ? each.begin() <= place : each.r_sizes.max < size;
    };
    for (auto row = first_row_not(is_below_reach); row != rows.end() && row->r_sizes.min <= size; ++row) {
      send(row->reducer_for(key.column));
    }
  }

  /// The reducers from this one on are idle.
  std::size_t busy_reducers() const { return rows.empty() ? 0 : rows.back().end_reducer(); }

  /// Of a busy reducer.
  const plan_row& row_of(std::size_t reducer) const {
    return *first_row_not([&](const plan_row& each) { return each.end_reducer() <= reducer; });
  }

  /// Whether a busy reducer joins its share of S with itself.
  bool joins_own_share(std::size_t reducer) const {
    return pairing == pairing::triangular && reducer == row_of(reducer).first_reducer;
  }

 private:
  template <class Before>
  std::vector<plan_row>::const_iterator first_row_not(Before before) const {
    return std::partition_point(rows.begin(), rows.end(), before);
  }
};

}  // namespace setjoin::detail
