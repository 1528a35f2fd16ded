// The sets from which a job with the partition `prefix` is planned.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "setjoin/detail/mapreduce/prefix/place.hpp"
#include "setjoin/detail/support/integer_hash.hpp"

namespace setjoin::detail {

/// It has the sets whose tags fall within its share. So the samples of any parts of the input make one of the whole, at
/// the least of their shares.
class set_sample {
 public:
  static constexpr double most_tokens = 1 << 22;

  struct drawn_set {
    set_tag tag;
    std::vector<std::uint64_t> hashes;
  };

  /// As for a screen: one set in twenty, but more of a small input, and no more than `most` tokens.
  static double share_for(double tokens, double most = most_tokens) noexcept {
    constexpr double usual_share = 0.05;
    constexpr double least_tokens = 1 << 16;
    return std::min({std::max(usual_share, least_tokens / (tokens + 1)), most / (tokens + 1), 1.0});
  }

  static bool is_within(set_tag tag, double share) noexcept {
    return static_cast<double>(scrambled(~tag.bits) >> 11) < share * 0x1p53;
  }

  [[nodiscard]] double share() const noexcept { return share_; }
  [[nodiscard]] std::span<const drawn_set> sets() const noexcept { return sets_; }
  [[nodiscard]] bool wants(set_tag tag) const noexcept { return is_within(tag, share_); }

  void add(set_tag tag, std::span<const std::uint64_t> hashes) {
    if (wants(tag) && !hashes.empty()) sets_.push_back({tag, {hashes.begin(), hashes.end()}});
  }

  void thin_to(double share) {
    if (share >= share_) return;
    share_ = share;
    std::erase_if(sets_, [&](const drawn_set& each) { return !wants(each.tag); });
  }

 private:
  double share_ = 1;
  std::vector<drawn_set> sets_;
};

}  // namespace setjoin::detail
