// An element's path, from its list or from its bit row.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/query/segment.hpp"
#include "setjoin/detail/query/term_list.hpp"

namespace setjoin::detail {

/// The sets that pass the length filter.
struct path_window : set_window {
  /// The share of the segment's tokens that smaller sets have, in 65,536ths. A path tends to reach the window there.
  std::size_t share_before = 0;

  [[nodiscard]] bool has(std::uint32_t set) const noexcept { return set - first < end - first; }
  [[nodiscard]] std::size_t likely_start(std::uint64_t length) const noexcept {
    return static_cast<std::size_t>(length * share_before >> 16);
  }
};

/// Reads the sets by rising number, from the window's first on.
class path_reader {
 public:
  path_reader(const segment& data, std::uint32_t element, const path_window& window) : window_(window) {
    if (!segment::has_row(data.grades[element])) {
      list_ = data.lists()[element];
    } else {
      row_ = data.row_at(data.grades[element]);
      word_ = window.first / 64;
    }
  }

  /// Sets `run` to the next piece, which may be empty or go past the window, and says whether there was one.
  bool next(set_view& run) noexcept {
    if (row_ != nullptr) {
      if (word_ * 64 >= window_.end) return false;
      run = read_row();
    } else {
      run = std::exchange(list_, {});
      if (run.empty()) return false;
    }
    run = run.subspan(count_before_window(run));
    return true;
  }

 private:
  /// A binary search with no branch to mispredict, and at first only around the likely place.
  [[nodiscard]] std::size_t count_before_window(set_view run) const noexcept {
    constexpr std::size_t reach = 16;
    std::size_t first = 0;
    std::size_t end = run.size();
    if (run.size() > 2 * reach) {
      const std::size_t guess = std::clamp(window_.likely_start(run.size()), reach, run.size() - reach - 1);
      const bool is_later = run[guess + reach] < window_.first;
      const bool is_earlier = run[guess - reach] >= window_.first;
      first = is_later ? guess + reach : is_earlier ? 0 : guess - reach;
      end = is_later ? run.size() : is_earlier ? guess - reach : guess + reach;
    }
    if (first == end || run[first] >= window_.first) return first;
    for (std::size_t count = end - first; count > 1; count -= count / 2) {
      first += run[first + count / 2] < window_.first ? count / 2 : 0;
    }
    return first + 1;
  }

  set_view read_row() noexcept {
    constexpr std::size_t words_per_tile = tile_width / 64;
    constexpr std::uint64_t last_bit = std::uint64_t{1} << 63;
    std::size_t count = 0;
    for (; count + 64 < sets_.size() && word_ * 64 < window_.end; ++word_) {
      std::uint64_t bits = ~row_[word_ / words_per_tile].words[word_ % words_per_tile];
      do {  // Two at a time without a branch, which is all that most words have.
        for (int i = 0; i < 2; ++i) {
          sets_[count] =
              static_cast<std::uint32_t>(word_ * 64) + static_cast<std::uint32_t>(std::countr_zero(bits | last_bit));
          count += bits != 0 ? 1 : 0;
          bits &= bits - 1;
        }
      } while (bits != 0);
    }
    return {sets_.data(), count};
  }

  const path_window& window_;
  set_view list_;
  const bit_row* row_ = nullptr;
  std::size_t word_ = 0;
  std::array<std::uint32_t, 160> sets_;
};

}  // namespace setjoin::detail
