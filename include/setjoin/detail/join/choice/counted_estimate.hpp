// How long `counted` would take, and how many elements it should keep in bits.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "setjoin/detail/join/choice/fitted_costs.hpp"
#include "setjoin/detail/join/counted/overlap_counter.hpp"
#include "setjoin/detail/join/length_filter.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/support/check_limit.hpp"

namespace setjoin::detail {

/// The postings are known from the elements' frequencies. The rest is measured on a few probes.
class counted_estimate {
 public:
  static constexpr double all_tiles = std::numeric_limits<double>::infinity();

  /// With `triangular`, a probe counts only the sets before it. It counts no more than `most_tiles`.
  counted_estimate(const kernel_table& kernels, const ranked_input& input, policy_ref policy, bool triangular,
                   const fitted_costs& cost = shipped_costs, double most_tiles = all_tiles)
      : cost_(cost), kernels_(kernels), input_(input), policy_(policy), most_tiles_(most_tiles) {
    if (input.s().token_count() > max_tuples || input.s().count() == 0) return;
    const chunking cut{input.r.count(), std::min<std::size_t>(input.r.count(), sampled_probes)};
    for (std::size_t i = 0; i < cut.count; ++i) {
      add_probe(static_cast<std::uint32_t>(cut.draw(i)), triangular);
    }
    scale_ = static_cast<double>(cut.items) / static_cast<double>(std::max<std::size_t>(cut.count, 1));
    const std::uint32_t elements = input.universe - input.first_shared;
    for (std::uint32_t bits = 0; bits <= most_frequent && fits_memory(bits); bits = std::max(2 * bits, 64U)) {
      const double with_these = time_with(std::min(bits, elements));
      if (with_these < time_) {
        time_ = with_these;
        frequent_ = std::min(bits, elements);
      }
      if (bits >= elements) break;
    }
  }

  [[nodiscard]] std::uint32_t frequent() const noexcept { return frequent_; }

  /// Infinite if the lists cannot hold S.
  [[nodiscard]] double time(double matches) const noexcept { return time_ + matches * cost_.counted_per_match; }

  /// The part of the time that building the index takes.
  [[nodiscard]] double index_time(std::uint32_t frequent) const noexcept {
    const auto sets = static_cast<double>(input_.s().count());
    const auto tokens = static_cast<double>(input_.s().token_count());
    const double rare = share_below(input_.universe - frequent);
    return tokens * (rare * cost_.counted_per_listed_token +
                     (share_below(input_.universe) - rare) * cost_.counted_per_masked_token) +
           sets * cost_.counted_per_indexed_set + (input_.universe - input_.first_shared) * cost_.counted_per_element +
           sets * frequent * cost_.counted_per_bit;
  }

 private:
  static constexpr std::size_t sampled_probes = 48;
  static constexpr std::uint32_t most_frequent = 2048;
  static constexpr double cached_bytes = 1 << 19;

  struct probe {
    set_view shared;  // The elements that any set could share with it.
    std::uint32_t size;
    set_window window;
    std::uint32_t least;  // The overlap that the smallest set in the window needs.
    double of_its_size;   // How many probes there are.
  };

  static double uncached_share(double bytes) noexcept { return 1 - std::min(cached_bytes / (1 + bytes), 1.0); }

  /// Masks and rows each take a bit for each set and frequent element. This is what the lists and the ranked
  /// sets leave of the 24 bytes a token and 96 a set that a join promises to stay within.
  [[nodiscard]] bool fits_memory(std::size_t frequent) const noexcept {
    const ranked_sets& s = input_.s();
    return frequent / 4 * s.count() <= 80 * std::size_t{s.count()} + 6 * s.token_count();
  }

  /// The window, up to the first set that this overlap does not suffice for.
  [[nodiscard]] set_window reach_of(std::size_t overlap, std::size_t size, set_window window) const {
    const std::uint32_t end = first_where(window.first, std::max(window.first, window.end), [&](std::uint32_t set) {
      return overlap == 0 || !policy_.accepts(overlap, size, std::max<std::size_t>(input_.s().size_of(set), overlap));
    });
    return {window.first, end};
  }

  void add_probe(std::uint32_t set, bool triangular) {
    const std::uint32_t size = input_.r.size_of(set);
    const set_view shared = at_least(input_.r[set], input_.first_shared);
    set_window window = length_filter(policy_, size, input_.s());
    if (triangular) window.end = std::min(window.end, set);
    window = reach_of(input_.r.weights.size_of(shared), size, window);
    all_probes_.push_back(shared);
    drawn_tokens_ += static_cast<double>(input_.r[set].size());
    if (window.first >= window.end) return;
    probes_.push_back({shared, size, window, needed_overlap(policy_, size, input_.s().size_of(window.first)),
                       static_cast<double>(input_.r.classes[input_.r.class_of[set]].count())});
  }

  /// The share of the probes' tokens that another set could have and that rank below `rank`. S is taken to be alike.
  [[nodiscard]] double share_below(std::uint32_t rank) const noexcept {
    std::size_t tokens = 1;
    for (const set_view shared : all_probes_) tokens += between(shared, 0, rank).size();
    return static_cast<double>(tokens) / drawn_tokens_;
  }

  /// A probe's share of the time to find the limits, which is spent once for each size of R.
  [[nodiscard]] double limits_time(const probe& each) const noexcept {
    const ranked_sets& s = input_.s();
    const std::uint32_t classes = s.class_of[each.window.end - 1] - s.class_of[each.window.first] + 1;
    return std::min(classes, each.size) * cost_.counted_per_limit / each.of_its_size;
  }

  [[nodiscard]] double time_with(std::uint32_t frequent) const {
    const ranked_sets& s = input_.s();
    const std::uint32_t first_frequent = input_.universe - frequent;
    const double rare = share_below(first_frequent);
    const double list_length = input_.overlap_below(first_frequent) / (rare * drawn_tokens_ * scale_);
    const double list_time = cost_.counted_per_list + uncached_share(rare * static_cast<double>(s.token_count()) * 4) *
                                                          cost_.counted_per_uncached_list;
    const double touch_time =
        cost_.counted_per_touched + uncached_share(s.count() * 16.0) * cost_.counted_per_uncached_touched;
    const double uncached = uncached_share(s.count() * (frequent / 8.0));
    const double row_time = cost_.counted_per_row * kernels_.row_cost + uncached * cost_.counted_per_uncached_row;

    double total = 0;
    for (const probe& each : probes_) {
      const set_view frequent_part = at_least(each.shared, first_frequent);
      const std::size_t in_bits = s.weights.size_of(frequent_part);
      const auto lists = static_cast<double>(each.shared.size() - frequent_part.size());
      const double sets = each.window.end - each.window.first;
      const double postings =
          lists * list_length *
          static_cast<double>(s.tokens_before(each.window.end) - s.tokens_before(each.window.first)) /
          static_cast<double>(s.token_count());
      const double touched = -sets * std::expm1(-postings / sets);
      total += cost_.counted_per_probe + limits_time(each) +
               static_cast<double>(frequent_part.size()) * cost_.counted_per_frequent_token +
               lists * std::ceil(sets / overlap_counter::stretch_sets) * list_time +
               postings * cost_.counted_per_posting + touched * touch_time;
      if (in_bits == 0) continue;

      // A touched set's mask is read if its rare elements and all the bits would suffice.
      const auto in_lists = static_cast<std::size_t>(s.mean_weight() * (postings + 1) / (touched + 1));
      const set_window masked = reach_of(std::min<std::size_t>(in_bits + in_lists, each.size), each.size, each.window);
      total += touched * (masked.end - masked.first) / sets *
               (cost_.counted_per_mask + frequent / 64.0 * cost_.counted_per_mask_word +
                uncached * cost_.counted_per_uncached_mask);
      if (in_bits < each.least) continue;
      const set_window tiled = reach_of(in_bits, each.size, each.window);
      const auto rows = static_cast<double>(std::min(in_bits, in_bits - each.least + rows_per_round));
      total += (1 + std::min((tiled.end - tiled.first) / double{tile_width}, most_tiles_)) *
               (cost_.counted_per_tile + rows * row_time);
    }
    return index_time(frequent) + total * scale_;
  }

  const fitted_costs& cost_;
  const kernel_table& kernels_;
  const ranked_input& input_;
  policy_ref policy_;
  double most_tiles_;
  buffer<set_view> all_probes_;
  buffer<probe> probes_;  // Those that can match any set.
  double drawn_tokens_ = 1;
  double scale_ = 0;
  std::uint32_t frequent_ = 0;
  double time_ = std::numeric_limits<double>::infinity();
};

}  // namespace setjoin::detail
