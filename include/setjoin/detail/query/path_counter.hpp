// The strategy of the published count: every path is walked, and no candidate needs verifying.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "setjoin/detail/query/segment_search.hpp"
#include "setjoin/detail/tree/tree_walk.hpp"

namespace setjoin::detail {

class path_counter {
 public:
  static constexpr double cost_of_path = 30;
  static constexpr double cost_of_tuple = 3;

  /// Offers every set in the window with its count of `terms`.
  void count(segment_search& search, std::span<const term> terms) {
    const segment& data = *search.data;
    const auto offer = [&](std::uint32_t set, std::size_t overlap) {
      if (overlap < search.sizes.min || search.verified.has(set)) return;
      search.offer(set, data.class_of(set).size, static_cast<std::uint32_t>(overlap));
    };
    if (data.form == path_form::lists) return count_lists(search, terms, offer);

    if (!walk_) walk_ = std::make_unique<tree_walk>(data.set_count);  // A tree is its index's only segment.
    elements_.clear();
    for (const term& each : terms) elements_.push_back(each.element);
    data.form == path_form::linear ? walk_->count(data.linear, elements_.span(), 0, search.window)
                                   : walk_->count(data.nodes, elements_.span(), 0, search.window);
    walk_->drain(offer);
  }

 private:
  /// Lists share no nodes, so there is no support to merge.
  template <class Offer>
  void count_lists(segment_search& search, std::span<const term> terms, Offer offer) {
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
    for (const std::uint32_t set : set_view(touched_.data(), next)) offer(set, std::exchange(overlaps[set], 0U));
  }

  std::unique_ptr<tree_walk> walk_;
  buffer<std::uint32_t> elements_;
  buffer<std::uint32_t> overlaps_;
  buffer<std::uint32_t> touched_;
};

}  // namespace setjoin::detail
