// The strategy of the rarest paths: the prefix filter, then signatures, and then an exact count of each candidate.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "setjoin/detail/query/segment_search.hpp"

namespace setjoin::detail {

class path_filter {
 public:
  // In about nanoseconds, as in segment_search.hpp.
  static constexpr double cost_of_path = 40;
  static constexpr double cost_of_signature = 3;
  static constexpr double cost_of_verifying(double size) noexcept { return 25 + size / 2; }

  /// What a set on a path costs, if it is about as large as the query. Its signature stops it only if a match would
  /// have to be much nearer to the query than unrelated sets are: surely at two thirds of their distance.
  static double cost_of_tuple(segment_search& search) {
    const std::size_t known = search.query.ids.size();
    const auto size = static_cast<std::uint32_t>(std::clamp<std::size_t>(known, search.sizes.min, search.sizes.max));
    const auto both = static_cast<double>(known + size);
    const double bits = 64.0 * set_signature::words_for(size);
    const double if_unrelated = std::min(both * bits / (both + bits), bits / 2);
    const double at_most = both - 2.0 * search.matches.bound_for(size).overlap;
    const double share_passing = std::clamp(3 * at_most / if_unrelated - 2, 0.0, 1.0);
    return cost_of_signature + share_passing * cost_of_verifying(size);
  }

  /// Offers the matches on one element's path, among the sets that share at most `left` tokens with the query. Returns
  /// false if it gave up, because the search's cost passed `budget`.
  static bool walk(segment_search& search, std::uint32_t element, std::size_t left, double budget) {
    search.cost += cost_of_path;
    path_window window = search.window;
    bool is_narrowed = left >= search.matches.most_overlap();
    path_reader path(*search.data, element, window);
    for (set_view run; path.next(run);) {
      if (!is_narrowed && run.size() > few) {  // The fewer tokens are left, the smaller a match must be.
        const std::uint32_t largest = search.matches.largest_with(static_cast<std::uint32_t>(left));
        window.end = std::clamp(search.data->first_set_from(std::size_t{largest} + 1), window.first, window.end);
        is_narrowed = true;
      }
      while (!run.empty()) {
        if (!window.has(run.front())) return true;
        if (search.cost > budget) return false;
        run = run.subspan(filter_batch(search, run.first(std::min(run.size(), batch)), window.end));
      }
    }
    return true;
  }

  /// Offers the matches on several paths, none of which has a row. Where a short list's window starts and ends cannot
  /// be predicted, so they are gathered, and filtered as one. The query must have `limits`. Returns false, and does
  /// nothing, if they are too long for that.
  static bool walk_together(segment_search& search, std::span<const term> terms) {
    const segment& data = *search.data;
    std::array<std::uint32_t, most_together + few> gathered;
    std::uint32_t* end = gathered.data();
    for (const term& each : terms) {
      const set_view list = data.lists()[each.element];
      if (static_cast<std::size_t>(end - gathered.data()) + list.size() > most_together) return false;
      end = copy_list(data, list, end);
    }
    search.cost += cost_of_path * static_cast<double>(terms.size());

    // Each stretch of the window has signatures of one width.
    for (set_window stretch{search.window.first, 0}; stretch.first < search.window.end; stretch.first = stretch.end) {
      const segment_class& smallest = data.class_of(stretch.first);
      stretch.end = std::min(smallest.same_words_end, search.window.end);
      std::array<std::uint32_t, most_together + 1> sets;
      std::size_t count = 0;
      for (const std::uint32_t set : set_view(gathered.data(), end)) {
        sets[count] = set;
        count += set - stretch.first < stretch.end - stretch.first ? 1U : 0U;
      }
      if (count == 0) continue;
      distance_list distances;
      measure(search, smallest, {sets.data(), count}, stretch.end, distances);
      verify_near(search, {sets.data(), count}, distances, search.matches.limits()->most_distance);
    }
    return true;
  }

 private:
  static constexpr std::size_t few = 16;
  static constexpr std::size_t batch = 48;
  static constexpr std::size_t most_together = 192;

  using distance_list = std::array<std::uint16_t, most_together>;

  struct candidate {
    const std::uint32_t* ids;
    std::uint32_t set;
    std::uint32_t size;
    std::uint32_t most_overlap;
  };

  /// Returns the end of the copy. It may write `few` sets past that, as a fixed size is copied without a branch.
  static std::uint32_t* copy_list(const segment& data, set_view list, std::uint32_t* out) noexcept {
    if (data.paths.sets.end() - list.data() < static_cast<std::ptrdiff_t>(list.size() + few))
      return std::copy(list.begin(), list.end(), out);
    for (std::size_t at = 0; at < list.size(); at += few) std::memcpy(out + at, list.data() + at, few * sizeof *out);
    return out + list.size();
  }

  /// The distances between the query's signature and those of `sets`, up to the first that is `end` or more, or has a
  /// wider signature than the class `smallest`. Returns their number.
  static std::size_t measure(segment_search& search, const segment_class& smallest, set_view sets, std::uint32_t end,
                             distance_list& distances) {
    const path_signatures path{&search.data->signatures[smallest.signature_offset],
                               search.query.signature(smallest.words), smallest.words, smallest.first,
                               std::min(smallest.same_words_end, end)};
    const std::size_t count = search.kernels->path_distances(path, sets, distances.data());
    search.cost += cost_of_signature * static_cast<double>(count);
    return count;
  }

  /// Deals with one or more sets from the front of `run`, none from `end` on, and returns their number.
  static std::size_t filter_batch(segment_search& search, set_view run, std::uint32_t end) {
    const segment_class& smallest = search.data->class_of(run.front());
    distance_list distances;
    const std::size_t count = measure(search, smallest, run, end, distances);
    const std::size_t most_tokens = search.query.ids.size() + search.data->class_of(run[count - 1]).size;
    const std::size_t least_shared = 2 * std::size_t{search.matches.bound_for(smallest.size).overlap};
    if (least_shared <= most_tokens) verify_near(search, run.first(count), distances, most_tokens - least_shared);
    return count;
  }

  /// `most_distance` is one lenient bound for all the sets. It stops most, with no branch and no look at their sizes.
  static void verify_near(segment_search& search, set_view sets, const distance_list& distances,
                          std::size_t most_distance) {
    std::array<std::uint8_t, most_together> passing;
    std::size_t passed = 0;
    for (std::size_t i = 0; i < sets.size(); ++i) {
      passing[passed] = static_cast<std::uint8_t>(i);
      passed += distances[i] <= most_distance ? 1U : 0U;
    }

    const segment& data = *search.data;
    std::array<candidate, most_together> candidates;
    std::size_t found = 0;
    for (const std::size_t i : std::span(passing.data(), passed)) {
      const segment_class& of = data.class_of(sets[i]);
      const auto most_overlap = static_cast<std::uint32_t>((search.query.ids.size() + of.size - distances[i]) / 2);
      if (most_overlap < search.matches.bound_for(of.size).overlap || search.verified.has(sets[i])) continue;
      search.verified.add(sets[i]);
      candidates[found] = {data.ids_of(of, sets[i]).data(), sets[i], of.size, most_overlap};
      prefetch(candidates[found++].ids);
      prefetch(&data.member_of[sets[i]]);
    }
    for (std::size_t i = 0; i < found; ++i) verify(search, candidates[i]);
  }

  static void verify(segment_search& search, const candidate& each) {
    const std::uint32_t needed = search.matches.bound_for(each.size).overlap;
    if (needed > each.most_overlap) return;
    search.cost += cost_of_verifying(each.size);
    search.offer(each.set, each.size, search.query.overlap_with({each.ids, each.size}, needed));
  }
};

}  // namespace setjoin::detail
