// Searching the sets that are in no segment yet.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/index/indexed_sets.hpp"
#include "setjoin/detail/query/path_filter.hpp"
#include "setjoin/detail/query/segment_search.hpp"

namespace setjoin::detail {

/// Its candidates are the sets on the chains of the query's prefix or, where those turn out long, all sets. They are
/// tested by their signatures, and then counted exactly.
class recent_search {
 public:
  /// `terms` is in the order of some segment, or empty.
  static void run(segment_search& search, const indexed_sets& index, const term_list& terms) {
    if (index.recent.count() == 0 || search.matches.sizes().empty()) return;
    search.verified.reset(index.recent.count());
    recent_search self(search, index);
    if (!self.try_chains(terms)) {
      for (std::uint32_t set = 0; set < index.recent.count(); ++set) self.add(set);
    }
    self.try_batch();
  }

 private:
  static constexpr std::size_t batch = 64;

  recent_search(segment_search& search, const indexed_sets& index) : search_(search), index_(index) {}

  bool try_chains(const term_list& terms) {
    const buffer<std::uint32_t>& ids = search_.query.ids;
    std::size_t steps_left = index_.recent.count() / 4 + 1;
    const auto step = [&](std::uint32_t set) {
      add(set);
      return --steps_left > 0;
    };
    for (std::size_t i = 0, least = search_.matches.sizes().min; i + least <= ids.size(); ++i) {
      if (!index_.recent.for_each_holder(terms.size() > 0 ? terms[i].id : ids[i], step)) return false;
    }
    return true;
  }

  void add(std::uint32_t set) {
    waiting_[count_++] = set;
    if (count_ == batch) try_batch();
  }

  void try_batch() {
    constexpr std::size_t words = recent_sets::signature_words;
    const recent_sets& recent = index_.recent;
    const size_range sizes = search_.matches.sizes();
    const set_view sets(waiting_.data(), std::exchange(count_, 0));
    if (sets.empty() || sizes.empty()) return;
    std::array<std::uint16_t, batch> distances;
    search_.kernels->path_distances(
        {recent.signatures(), search_.query.signature(words), words, 0, static_cast<std::uint32_t>(recent.count())},
        sets, distances.data());
    search_.cost += path_filter::cost_of_signature * static_cast<double>(sets.size());

    for (std::size_t i = 0; i < sets.size(); ++i) {
      const std::uint32_t size = recent.size_of(sets[i]);
      const bool fits = size - sizes.min <= sizes.max - sizes.min;
      const std::size_t most_overlap = (search_.query.ids.size() + size - distances[i]) / 2 * (fits ? 1 : 0);
      if (most_overlap < sizes.min) continue;
      const std::uint32_t needed = search_.matches.bound_for(size).overlap;
      if (most_overlap < needed || search_.verified.has(sets[i])) continue;
      search_.verified.add(sets[i]);
      search_.cost += path_filter::cost_of_verifying(size);
      const std::uint32_t overlap = search_.query.overlap_with(recent.ids_of(sets[i]), needed);
      if (overlap >= needed)
        search_.matches.add(static_cast<std::uint32_t>(index_.first_recent() + sets[i]), overlap, size);
    }
  }

  segment_search& search_;
  const indexed_sets& index_;
  std::array<std::uint32_t, batch> waiting_;
  std::size_t count_ = 0;
};

}  // namespace setjoin::detail
