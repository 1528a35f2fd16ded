// The strategy `count`: as in the paper, every path is read, so the counts are exact and nothing needs verifying.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "setjoin/detail/query/segment_search.hpp"

namespace setjoin::detail {

class path_counter {
 public:
  // In about nanoseconds, as in segment_search.hpp.
  static constexpr double cost_of_path = 30;
  static constexpr double cost_of_tuple = 3;

  /// Offers every set in the window with its count of `terms`.
  void count(segment_search& search, std::span<const term> terms) {
    if (overlaps_.size() < search.data->set_count) {
      overlaps_.assign(search.data->set_count, 0);
      touched_.reset(overlaps_.size() + 1);
    }
    std::uint32_t* const overlaps = overlaps_.data();
    std::uint32_t* next = touched_.data();
    search.prefetch_paths(terms);
    for (const term& each : terms) {
      search.for_each_holder(each.element, [&](std::uint32_t set) {
        *next = set;
        next += overlaps[set]++ == 0 ? 1 : 0;
      });
    }
    for (const std::uint32_t set : set_view(touched_.data(), next)) {
      const std::uint32_t overlap = std::exchange(overlaps[set], 0U);
      if (overlap >= search.sizes.min && !search.verified.has(set))
        search.offer(set, search.data->class_of(set).size, overlap);
    }
  }

 private:
  buffer<std::uint32_t> overlaps_;
  buffer<std::uint32_t> touched_;
};

}  // namespace setjoin::detail
