// The strategy of bit rows: exact counts for a tile of sets at a time.
//
// Elements that have no row are counted first, from their paths, into bit planes. The kernel starts from those.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/query/segment_search.hpp"

namespace setjoin::detail {

class row_counter {
 public:
  static constexpr std::size_t most_terms = (std::size_t{1} << (tile_query::most_planes - 1)) - 1;
  // In about nanoseconds, as in segment_search.hpp.
  static constexpr double cost_of_path = 30;
  static constexpr double cost_of_tuple = 1.5;
  static constexpr double cost_of_tile(double rows) noexcept { return 12 + 2 * rows; }

  /// Offers the sets in the window with their counts of `terms`, of which the first `rare` have no row.
  void count(segment_search& search, std::span<const term> terms, std::size_t rare) {
    const segment& data = *search.data;
    rows_.clear();
    for (const term& each : terms.subspan(rare)) rows_.push_back(data.row_at(each.grade));
    while (rows_.size() % rows_per_round != 0) rows_.push_back(data.rows.data());
    term_count_ = terms.size();
    row_count_ = terms.size() - rare;
    query_ = {rows_.span(), nullptr, 0, data.tile_count(), tile_query::planes_for(terms.size()), 0};

    const std::size_t first = search.window.first / tile_width;
    const std::size_t end = divide_up(search.window.end, tile_width);
    count_hits(search, terms.first(rare));
    count_outward(search);
    for (std::size_t p = 0; p < query_.hit_planes; ++p) {
      std::fill_n(hits_.data() + p * query_.hit_stride + first, end - first, bit_row{});
    }
  }

 private:
  void count_hits(const segment_search& search, std::span<const term> terms) {
    const auto planes = static_cast<std::size_t>(std::bit_width(terms.size()));
    const std::size_t stride = query_.hit_stride;
    if (hits_.size() < planes * stride) hits_.assign(planes * stride, bit_row{});
    bit_row* const hits = hits_.data();
    std::size_t used = terms.empty() ? 0 : 1;
    search.prefetch_paths(terms);
    for (const term& each : terms) {
      search.for_each_holder(each.element, [&](std::uint32_t set) {
        const std::uint64_t bit = std::uint64_t{1} << set % 64;
        const auto carries = [&](std::size_t p) {
          return ((hits[p * stride + set / tile_width].words[set % tile_width / 64] ^= bit) & bit) == 0;
        };
        if (!carries(0)) return;
        for (std::size_t p = 1; p < planes; ++p) {
          used = std::max(used, p + 1);
          if (!carries(p)) return;
        }
      });
    }
    query_.hits = hits;
    query_.hit_planes = used;
  }

  /// The best matches tend to be about as large as the query, so the bounds rise soonest if the count starts there.
  /// It goes by bands: the tiles whose first sets are of one size.
  void count_outward(segment_search& search) {
    const segment& data = *search.data;
    const std::uint32_t middle = data.first_set_from(search.query.ids.size());
    std::size_t low = std::clamp(middle, search.window.first, search.window.end - 1) / tile_width;
    std::size_t high = low;
    for (bool moved = true; moved && search.narrow();) {
      moved = false;
      if (high * tile_width < search.window.end) {
        const std::size_t end = divide_up(data.class_of(high * tile_width).end, tile_width);
        count_band(search, std::exchange(high, end), end);
        moved = true;
      }
      if (low * tile_width > search.window.first) {
        const std::size_t first = divide_up(data.class_of((low - 1) * tile_width).first, tile_width);
        count_band(search, first, std::exchange(low, first));
        moved = true;
      }
    }
  }

  /// From the last tile down, the positions in a class rise. So once one loses a tie, all the rest would.
  void count_band(segment_search& search, std::size_t first, std::size_t tile) {
    const segment& data = *search.data;
    const segment_class& of = data.class_of(first * tile_width);
    if (of.size < search.sizes.min) first = tile - 1;  // Only the last tile has larger sets too.
    for (bool more = true; more && tile > first;) {
      const match_list::bound bound = search.matches.bound_for(std::max(of.size, search.sizes.min));
      const std::size_t last = std::min<std::size_t>(tile * tile_width, data.set_count) - 1;
      const bool loses_ties = bound.only_ties && bound.size == of.size && last < of.end &&
                              data.position_of(data.member_of[last]) > search.matches.worst_position();
      const std::uint32_t needed = bound.overlap + (loses_ties ? 1 : 0);
      if (needed > term_count_) return;
      query_.margin = static_cast<std::int32_t>(row_count_) - static_cast<std::int32_t>(needed);
      more = search.kernels->next_tile(query_, first, tile, planes_.data());
      if (more) offer_tile(search, tile, needed);
    }
  }

  /// A word of sets at a time, and of those the ones with the largest overlap first.
  void offer_tile(segment_search& search, std::size_t tile, std::uint32_t needed) const {
    const segment& data = *search.data;
    const std::size_t top = query_.planes - 1;
    for (std::size_t word = tile_width / 64; word-- > 0;) {
      const std::size_t first = tile * tile_width + word * 64;
      if (planes_[top].words[word] == 0 || first >= data.set_count) continue;
      const std::uint32_t least_size = std::max(data.class_of(first).size, search.sizes.min);
      for (std::uint64_t left = planes_[top].words[word] & ~search.verified.word(first / 64); left != 0;) {
        std::uint64_t best = left;
        std::uint32_t margin = 0;
        for (std::size_t p = top; p-- > 0;) {
          const std::uint64_t higher = best & ~planes_[p].words[word];
          margin = 2 * margin + (higher != 0 ? 1 : 0);
          best = higher != 0 ? higher : best;
        }
        if (needed + margin < search.matches.bound_for(least_size).overlap) break;
        for (left ^= best; best != 0;) {
          const auto lane = static_cast<std::size_t>(63 - std::countl_zero(best));
          best ^= std::uint64_t{1} << lane;
          const auto set = static_cast<std::uint32_t>(first + lane);
          if (search.window.has(set)) search.offer(set, data.class_of(set).size, needed + margin);
        }
      }
    }
  }

  std::array<bit_row, tile_query::most_planes> planes_{};
  buffer<const bit_row*> rows_;
  buffer<bit_row> hits_;  // All zeros between queries.
  tile_query query_{};
  std::size_t term_count_ = 0;
  std::size_t row_count_ = 0;
};

}  // namespace setjoin::detail
