// Preparing a plain join whose S is an index. That is less work than for a collection: the paths' lengths tell how
// often each token occurs, and the sets lie in the order of their sizes already.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>

#include "setjoin/detail/index/indexed_sets.hpp"
#include "setjoin/detail/query/query_join.hpp"
#include "setjoin/detail/sets/rank_sets.hpp"

namespace setjoin::detail {

/// For each id, no less than the number of live sets that hold it.
inline buffer<std::uint32_t> count_holders(const indexed_sets& index, std::size_t universe) {
  buffer<std::uint32_t> holders(universe, 0);
  for (const live_segment& each : index.segments()) {
    const segment& data = *each.data;
    for (std::uint32_t element = 0; element < data.grades.size(); ++element) {
      const std::uint32_t grade = data.grades[element];
      const std::size_t length = segment::has_row(grade) ? data.length_at(grade) : data.lists()[element].size();
      holders[data.elements.size() > 0 ? data.elements[element] : element] += static_cast<std::uint32_t>(length);
    }
  }
  for (std::size_t set = 0; set < index.recent.count(); ++set) {
    if (index.recent.size_of(set) == erased_size) continue;
    for (const std::uint32_t id : index.recent.ids_of(set)) ++holders[id];
  }
  return holders;
}

/// Ranks the live sets, each at its position in the index, and reads them in the order in which they lie.
class index_ranker {
 public:
  static ranked_sets rank(const task_runner& runner, const kernel_table& kernels, const indexed_sets& index,
                          ranking ranks) {
    index_ranker ranker(index);
    ranked_sets out = unfilled_sets(runner, ranker.number_sets());
    const chunking cut{ranker.runs_.size(), token_chunking(runner, out).count()};
    runner.for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) {
      set_sorter sorter(kernels, ranks);
      for (std::size_t i = cut.first(chunk), end = cut.end(chunk); i < end; ++i)
        ranker.fill(ranker.runs_[i], sorter, out);
      if (sorter.finish()) throw std::runtime_error("setjoin: the saved index is damaged: a set repeats a token");
    });
    return out;
  }

 private:
  /// Sets of one size that follow each other, by falling position: some of a segment's, or one recent set.
  struct run {
    const live_segment* in;  ///< Null for a recent set.
    std::uint32_t size;
    set_window sets;
    std::uint32_t first_number;  ///< The number that its first live set gets in the join.
  };

  explicit index_ranker(const indexed_sets& index) : index_(index) {
    constexpr std::uint32_t tokens_per_run = 4096;
    for (auto set = static_cast<std::uint32_t>(index.recent.count()); set-- > 0;) {
      const std::uint32_t size = index.recent.size_of(set);
      if (size != 0 && size != erased_size) runs_.push_back({nullptr, size, {set, set + 1}, 0});
    }
    for (std::size_t i = index.segment_count; i-- > 0;) {
      const live_segment& in = index.segments()[i];
      for (const segment_class& of : in.data->classes) {
        const std::uint32_t step = tokens_per_run / of.size + 1;
        for (std::uint32_t set = of.first; set < of.end; set += step) {
          runs_.push_back({&in, of.size, {set, std::min(set + step, of.end)}, 0});
        }
      }
    }
    radix_sort(runs_.data(), runs_.size(), [](const run& each) { return each.size; });
  }

  /// Calls `visit(position, ids)`.
  template <class Visit>
  void for_each_live_set(const run& each, Visit visit) const {
    if (each.in == nullptr)
      return visit(index_.first_recent() + each.sets.first, index_.recent.ids_of(each.sets.first));
    const segment& data = *each.in->data;
    data.for_each_set(each.sets.first, each.sets.end, [&](const segment_class& of, std::uint32_t set) {
      const std::uint32_t member = data.member_of[set];
      if (!each.in->is_erased(member)) visit(data.position_of(member), data.ids_of(of, set));
    });
  }

  /// Leaves the sets' positions and classes for `fill`.
  sets_by_size number_sets() {
    sets_by_size order;
    std::uint32_t count = 0;
    for (run& each : runs_) {
      each.first_number = count;
      for_each_live_set(each, [&](std::size_t /*position*/, set_view /*ids*/) { ++count; });
      if (&each == &runs_.back() || (&each + 1)->size != each.size) append_class(order, each.size, count);
    }
    order.position.reset(count);
    order.class_of.reset(count);
    return order;
  }

  void fill(const run& each, set_sorter& sorter, ranked_sets& out) const {
    const std::size_t class_index = out.first_class_from(each.size);
    std::uint32_t number = each.first_number;
    for_each_live_set(each, [&](std::size_t position, set_view ids) {
      out.position[number] = static_cast<std::uint32_t>(position);
      out.class_of[number] = static_cast<std::uint32_t>(class_index);
      sorter.add(ids, out.tokens.data() + out.classes[class_index].offset_of(number++));
    });
  }

  const indexed_sets& index_;
  buffer<run> runs_;  ///< By rising size.
};

/// What `rank_sets` makes of R and the index's live sets.
inline ranked_input rank_with_index(const index_request& call, const kernel_table& kernels, const indexed_sets& index) {
  std::size_t universe = 0;
  numbered_side r = numbered_queries(call, universe);
  frequency_count in_r(r, universe, call.runner.size());
  frequency_count in_s(count_holders(index, universe));
  element_order order = order_elements(call.runner, in_r, in_s);

  ranked_input out = input_with_r(call.runner, kernels, std::move(r), order);
  out.s_unless_self =
      index_ranker::rank(call.runner, kernels, index, {order.rank.data(), out.universe, out.first_shared});
  return out;
}

}  // namespace setjoin::detail
