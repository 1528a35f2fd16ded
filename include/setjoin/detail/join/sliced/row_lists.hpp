// Sets as the numbers of their rows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/sliced/bit_rows.hpp"
#include "setjoin/detail/join/sliced/row_map.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// Makes one list at a time, which lasts until the next.
class row_lister {
 public:
  row_lister(const kernel_table& kernels, const row_map& map) : kernels_(kernels), map_(map) {}

  /// A row for each token.
  row_list of_tokens(set_view set) {
    once_.reset(set.size() + rows_per_round);
    kernels_.number_rows(map_, set, once_.data());
    return once_.span().first(set.size());
  }

  /// A row for each unit of the set's size. Row 0 makes up for what the tokens' weights are rounded down by.
  row_list of_units(set_view set, weight_table weights) {
    const row_list rows = of_tokens(set);
    if (!weights) return rows;
    const std::size_t units = map_.units_in(weights.size_of(set));
    repeated_.reset(units + copies_at_once);
    std::uint16_t* next = repeated_.data();
    for (std::size_t i = 0; i < set.size(); ++i) {
      // More copies than are needed, so that no branch depends on a usual weight.
      const std::size_t copies = map_.units_in(weights[set[i]]);
      std::fill_n(next, copies_at_once, rows[i]);
      if (copies > copies_at_once) std::fill_n(next, copies, rows[i]);
      next += copies;
    }
    std::fill(next, repeated_.end(), std::uint16_t{0});
    return repeated_.span().first(units);
  }

 private:
  static constexpr std::size_t copies_at_once = 16;
  static_assert(copies_at_once >= rows_per_round);

  const kernel_table& kernels_;
  row_map map_;
  buffer<std::uint16_t> once_;
  buffer<std::uint16_t> repeated_;
};

/// Every set's list of units, one after another. The probes are read once for each tile, and without weights these take
/// half the bytes of their tokens.
class row_lists {
 public:
  row_lists(const task_runner& runner, const kernel_table& kernels, const row_map& map, const ranked_sets& sets)
      : sets_(sets), map_(map), class_starts_(1, 0) {
    for (const size_class& of : sets.classes)
      class_starts_.push_back(class_starts_.back() + of.count() * map.units_in(of.size));
    rows_.reset(class_starts_.back() + rows_per_round);
    const token_chunking cut(runner, sets);
    runner.for_each(cut.count(), [&](std::size_t chunk, unsigned /*worker*/) {
      const set_window part{cut.first(chunk), cut.end(chunk)};
      if (sets.bits)
        return sets.bits->list_rows(part, map.first_frequent_row(), rows_.data() + sets.tokens_before(part.first));
      if (!sets.weights) {
        const std::size_t first = sets.tokens_before(part.first);
        return kernels.number_rows(map, {sets.tokens.data() + first, sets.tokens_before(part.end) - first},
                                   rows_.data() + first);
      }
      row_lister lister(kernels, map);

      for (std::uint32_t set = part.first; set < part.end; ++set) {
        const row_list units = lister.of_units(sets[set], sets.weights);
        std::copy(units.begin(), units.end(), rows_.data() + start_of(set));
      }
    });
  }

  /// The lists of the later sets of the same class follow it in memory.
  [[nodiscard]] row_list operator[](std::uint32_t set) const noexcept {
    return {rows_.data() + start_of(set), map_.units_in(sets_.size_of(set))};
  }

 private:
  [[nodiscard]] std::size_t start_of(std::uint32_t set) const noexcept {
    const size_class& of = sets_.classes[sets_.class_of[set]];
    return class_starts_[sets_.class_of[set]] + std::size_t{set - of.first} * map_.units_in(of.size);
  }

  const ranked_sets& sets_;
  row_map map_;
  buffer<std::size_t> class_starts_;
  buffer<std::uint16_t> rows_;
};

}  // namespace setjoin::detail
