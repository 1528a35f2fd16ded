// The length of the prefilter: how many of a probe's rows to add before looking whether a tile is done.
#pragma once

#include <algorithm>
#include <cstddef>

#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

/// A probe that passes the prefilter costs a mispredicted branch. So this learns how many rows past the budget to add:
/// so many that few probes pass, and no more.
class prefilter_tuner {
 public:
  [[nodiscard]] std::size_t length(std::size_t budget, std::size_t size) const noexcept {
    const auto margin = static_cast<std::size_t>(share_ * static_cast<double>(std::min(size - budget, longest_margin)));
    return std::min(size, divide_up(budget + 1 + margin, rows_per_round) * rows_per_round);
  }

  void learn(const row_scan& done) noexcept {
    share_ += rate * (static_cast<double>(done.passed_in_vain) - tolerated * static_cast<double>(done.count));
    share_ = std::clamp(share_, 0.0, 1.0);
  }

 private:
  static constexpr std::size_t longest_margin = 32;  // More rows would cost more than the branch.
  static constexpr double tolerated = 0.15;  // The share of probes that may pass and then fail on the other rows.
  static constexpr double rate = 0.002;      // What one such probe adds to `share_`.

  double share_ = 0.25;  // The rows that are added past the budget, as a share of the needed overlap.
};

}  // namespace setjoin::detail
