// Counting the overlaps of a pass's small sets with one tile of its large sets.
//
// A pair's counter starts with a budget, the tokens that the small set can afford to miss, and overflows when the
// pair can no longer match. Most pairs overflow on the rarest tokens, so a prefilter adds only those.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pair_verifier.hpp"
#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/detail/join/sliced/bit_rows.hpp"
#include "setjoin/detail/join/sliced/prefilter_tuner.hpp"
#include "setjoin/detail/join/sliced/row_lists.hpp"
#include "setjoin/detail/join/sliced/tile.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"

namespace setjoin::detail {

/// Gives each of `sets`, which a small class can match, its budget in the tile that starts at `tile_first`. The other
/// lanes have overflowed. Returns the largest budget.
inline std::size_t set_budgets(plane_counters& counters, const row_map& map, const join_pass& pass,
                               std::uint32_t small_class, std::uint32_t tile_first, set_window sets) {
  const std::uint32_t size = pass.small().classes[small_class].size;
  const std::size_t largest =
      sets.first < sets.end ? map.units_in(size - pass.needed(small_class, pass.large().class_of[sets.first])) : 0;
  reset_counters(counters, largest);
  pass.large().for_each_class(
      sets.first, sets.end, [&](std::uint32_t large_class, std::uint32_t from, std::uint32_t to) {
        set_budget(counters, from - tile_first, to - tile_first,
                   std::min<std::size_t>(map.units_in(size - pass.needed(small_class, large_class)), largest));
      });
  return largest;
}

/// One worker's state.
class tile_prober {
 public:
  tile_prober(const kernel_table& kernels, const row_map& map, pair_writer& writer)
      : tile_(map), kernels_(kernels), map_(map), writer_(writer), verifier_(kernels, writer) {}

  /// `lists` are those of the large side.
  void load(const join_pass& pass, set_window sets, const row_lists& lists) {
    pass_ = &pass;
    if (!tile_.is(pass.large(), sets.first))
      tile_.assign(pass.large(), sets, [&](std::uint32_t set) { return lists[set]; });
  }

  /// Runs the small sets from `first` to `end`, all of one class, against the tile. `lists` are those of the
  /// small side.
  void probe(std::uint32_t small_class, std::uint32_t first, std::uint32_t end, const row_lists& lists) {
    small_class_ = small_class;
    const class_window partners = pass_->partners_of_small(small_class);
    reach_ = {std::max(tile_.first(), pass_->large().first_set_of(partners.first)),
              std::min(tile_.end(), pass_->large().first_set_of(partners.end))};
    has_needs_ = false;
    const std::size_t budget = set_budgets(budgets_, map_, *pass_, small_class, tile_.first(), reach_);
    for (; first < end; first += batch_size) {
      const std::size_t count = std::min<std::size_t>(end - first, batch_size);
      const row_list rows = lists[first];
      row_scan scan{tile_.rows(), rows.data(), rows.size(), count, tuner_.length(budget, rows.size())};
      while (kernels_.next_survivor(scan, budgets_, sum_)) {
        verify(first + static_cast<std::uint32_t>(scan.next - 1), rows.data() + (scan.next - 1) * rows.size());
      }
      tuner_.learn(scan);
    }
  }

  void finish() { verifier_.flush(); }

 private:
  static constexpr std::uint32_t batch_size = 128;

  // Costs, in tokens merged: of starting a merge, and of looking up a path, with its share of building the tree.
  static constexpr std::size_t tokens_per_merge = 16;
  static constexpr std::size_t tokens_per_path = 256;

  static_assert(tile_width <= pair_writer::most_at_once);

  /// What a lane's set needs of the current small class, and its size.
  struct need {
    std::uint32_t overlap;
    std::uint32_t size;
  };

  /// `sum_` has the misses of `small`, but for those that shared rows hide. A few live pairs are merged; for more, the
  /// rare elements' paths make the count exact.
  void verify(std::uint32_t small, const std::uint16_t* numbers) {
    bit_row alive = within_budget(sum_);
    if (pass_->is_self() && small >= tile_.first()) {
      for (std::size_t word = 0; word < alive.words.size(); ++word) {
        alive.words[word] &= ~lanes_below(small + 1 - tile_.first(), word);
      }
    }
    if (pass_->small().weights) return merge_all(small, alive);
    const size_class& of = pass_->small().classes[small_class_];
    std::size_t suspects = 0;
    // A suspect is a rare element whose shared row credits a live set. The rows' numbers are cached; the tokens are
    // not.
    for (std::size_t i = 0; i < of.size && !map_.is_frequent(numbers[i]); ++i) {
      suspects += is_empty(credited(numbers[i], alive)) ? 0U : 1U;
    }
    const auto merging_is_cheaper = [&] {
      return lane_count(alive) * (of.size + tokens_per_merge) < suspects * tokens_per_path;
    };
    if (suspects > 0 && (merging_is_cheaper() || !tile_.has_paths())) return merge_all(small, alive);
    if (suspects > 0) count_hidden_misses(pass_->small().in_class(of, small), numbers, alive);
    write_matches(small, of.size, alive);
  }

  void merge_all(std::uint32_t small, const bit_row& alive) {
    for_each_lane(alive, [&](std::uint32_t lane) {
      verifier_.add(*pass_, small, small_class_, tile_.first() + lane, pass_->large().class_of[tile_.first() + lane],
                    0);
    });
  }

  /// The live sets that a row credits with its elements.
  [[nodiscard]] bit_row credited(std::size_t row, const bit_row& alive) const noexcept {
    return without(alive, tile_.rows()[row]);
  }

  /// A live set that a shared row credits with an element, but that is not on the element's path, misses it.
  void count_hidden_misses(set_view set, const std::uint16_t* numbers, bit_row& alive) {
    for (std::size_t i = 0; i < set.size() && set[i] < map_.first_frequent; ++i) {
      bit_row missing = credited(numbers[i], alive);
      if (is_empty(missing)) continue;
      tile_.clear_holders(set[i], missing);
      add_one(sum_, missing);
    }
    alive = without(alive, sum_.bits[sum_.planes]);
  }

  void write_matches(std::uint32_t small, std::uint32_t size, const bit_row& matches) {
    const ranked_sets& large = pass_->large();
    if (!std::exchange(has_needs_, true)) {
      large.for_each_class(
          reach_.first, reach_.end, [&](std::uint32_t large_class, std::uint32_t from, std::uint32_t to) {
            std::fill_n(&needs_[from - tile_.first()], to - from,
                        need{pass_->needed(small_class_, large_class), large.classes[large_class].size});
          });
    }
    const std::uint32_t position = pass_->small().position[small];
    const std::uint32_t* const positions = &large.position[tile_.first()];
    writer_.add(pass_->small_is_r(), [&](unscored_match* out) {
      for_each_budget_left(sum_, matches, [&](std::uint32_t lane, std::uint32_t left) {
        *out++ = {position, positions[lane], needs_[lane].overlap + left, size, needs_[lane].size};
      });
      return out;
    });
  }

  plane_counters budgets_{};
  plane_counters sum_{};
  tile tile_;
  const kernel_table& kernels_;
  row_map map_;
  pair_writer& writer_;
  pair_verifier verifier_;
  prefilter_tuner tuner_;
  const join_pass* pass_ = nullptr;
  std::uint32_t small_class_ = 0;
  set_window reach_;  // The tile's sets that the small class can match.
  bool has_needs_ = false;
  std::array<need, tile_width> needs_{};
};

}  // namespace setjoin::detail
