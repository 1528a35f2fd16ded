// The strategy of the rarest paths: the prefix filter, then signatures, and then an exact count of each candidate.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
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

 private:
  static constexpr std::size_t few = 16;
  static constexpr std::size_t batch = 48;

  struct candidate {
    const std::uint32_t* ids;
    std::uint32_t set;
    std::uint32_t size;
    std::uint32_t most_overlap;
  };

  /// Deals with one or more sets from the front of `run`, none from `end` on, and returns their number.
  static std::size_t filter_batch(segment_search& search, set_view run, std::uint32_t end) {
    const segment& data = *search.data;
    const segment_class& smallest = data.class_of(run.front());
    const path_signatures path{&data.signatures[smallest.signature_offset], search.query.signature(smallest.words),
                               smallest.words, smallest.first, std::min(smallest.same_words_end, end)};
    std::array<std::uint16_t, batch> distances;
    const std::size_t count = search.kernels->path_distances(path, run, distances.data());
    search.cost += cost_of_signature * static_cast<double>(count);

    // One lenient bound for the whole batch stops most sets, with no branch and no look at their sizes.
    const std::size_t known = search.query.ids.size();
    const std::size_t most_tokens = known + data.class_of(run[count - 1]).size;
    const std::size_t least_shared = 2 * std::size_t{search.matches.bound_for(smallest.size).overlap};
    std::array<std::uint8_t, batch> passing;
    std::size_t passed = 0;
    for (std::size_t i = 0; i < count; ++i) {
      passing[passed] = static_cast<std::uint8_t>(i);
      passed += distances[i] + least_shared <= most_tokens ? 1U : 0U;
    }

    std::array<candidate, batch> candidates;
    std::size_t found = 0;
    for (const std::size_t i : std::span(passing.data(), passed)) {
      const segment_class& of = data.class_of(run[i]);
      const auto most_overlap = static_cast<std::uint32_t>((known + of.size - distances[i]) / 2);
      if (most_overlap < search.matches.bound_for(of.size).overlap || search.verified.has(run[i])) continue;
      candidates[found] = {data.ids_of(of, run[i]).data(), run[i], of.size, most_overlap};
      prefetch(candidates[found++].ids);
      prefetch(&data.member_of[run[i]]);
    }
    for (std::size_t i = 0; i < found; ++i) verify(search, candidates[i]);
    return count;
  }

  static void verify(segment_search& search, const candidate& each) {
    const std::uint32_t needed = search.matches.bound_for(each.size).overlap;
    if (needed > each.most_overlap) return;
    search.verified.add(each.set);
    search.cost += cost_of_verifying(each.size);
    search.offer(each.set, each.size, search.query.overlap_with({each.ids, each.size}, needed));
  }
};

}  // namespace setjoin::detail
