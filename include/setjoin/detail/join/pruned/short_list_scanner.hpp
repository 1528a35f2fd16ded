// The elements that few sets have, which are most. Every pair under one is compared, with the signatures where they
// lie, and many elements to a call of the kernel.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pruned/shard_index.hpp"
#include "setjoin/detail/join/pruned/signature_filter.hpp"
#include "setjoin/detail/join/pruned/slack.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// One worker's state.
class short_list_scanner {
 public:
  short_list_scanner(const kernel_table& kernels, std::size_t words, signature_filter& signatures)
      : words_(words),
        signatures_(signatures),
        cost_of_pair_(kernels.signature_cost * static_cast<double>(words + 1)) {}

  /// Changes what it `takes` by how well the signatures have filtered so far. Call it before each index.
  void adapt() noexcept {
    const double misled = static_cast<double>(misled_) / static_cast<double>(compared_ + 1);
    pairs_per_tuple_ = static_cast<std::uint64_t>(cost_of_filters / (cost_of_pair_ + misled * cost_of_misleading));
  }

  /// Whether comparing every pair costs less than the filters of a `block_scanner` would.
  [[nodiscard]] bool takes(const shard_index& index, std::size_t element) const noexcept {
    const std::uint64_t in_r = index.r.count(element);
    return index.pairs(element) <= pairs_per_tuple_ * (in_r + index.s().count(element) + tuples_per_block) &&
           in_r <= signature_filter::most_lanes;
  }

  /// R's sets are the lanes and S's the probes. Between two collections, `reverse` is the pass in which R's set is the
  /// larger, and `slack` holds for both. In a self-join it is null, and a probe meets the sets before it.
  SETJOIN_NEVER_INLINE void scan(const shard_index& index, const join_pass& pass, const join_pass* reverse,
                                 const slack_table& slack) {
    const posting_columns& r = index.r;
    const posting_columns& s = index.s();
    lane_slack_.reset(r.stride);
    for (std::size_t i = 0; i < r.starts.back(); ++i) {
      lane_slack_[i] = slack_from(slack.small[r.places[i].size_class], r.places[i].position);
    }

    std::size_t count = 0;
    for (std::uint32_t element = 0; element < index.elements.size(); ++element) {
      if (!takes(index, element)) continue;
      compared_ += index.pairs(element);
      const std::uint32_t first = r.starts[element];
      const std::uint32_t end = r.starts[element + 1];
      for (std::uint32_t tuple = s.starts[element], stop = s.starts[element + 1]; tuple < stop; ++tuple) {
        const posting_columns::place at = s.places[tuple];
        probes_[count] = {tuple, slack_from(slack.large[at.size_class], at.position), first,
                          reverse != nullptr ? end : tuple};
        elements_[count] = element;
        if (++count == most_probes) run(index, pass, reverse, std::exchange(count, 0));
      }
    }
    run(index, pass, reverse, count);
  }

 private:
  static constexpr std::size_t most_probes = 512;
  // Two round figures, not fitted, in words of signature compared: that of a block's filters for each tuple, and that
  // of a pair whose signatures pass but whose sizes or positions do not.
  static constexpr double cost_of_filters = 160;
  static constexpr double cost_of_misleading = 150;
  static constexpr std::uint64_t tuples_per_block = 16;  // What setting up a block costs.

  SETJOIN_NEVER_INLINE void run(const shard_index& index, const join_pass& pass, const join_pass* reverse,
                                std::size_t count) {
    const signature_scan scan{
        words_, index.r.signatures(), lane_slack_.data(), index.s().signatures(), {probes_.data(), count}};
    signatures_.for_each_near(scan, [&](std::size_t probe, std::uint32_t lane) {
      const posting r{index.r, lane};
      const posting s{index.s(), probes_[probe].index};
      const bool r_is_larger = reverse != nullptr && pass.small().classes[r.side.places[r.tuple].size_class].size >
                                                         pass.large().classes[s.side.places[s.tuple].size_class].size;
      const bool filtered = !signatures_.verify(r_is_larger ? *reverse : pass, index, elements_[probe],
                                                r_is_larger ? s : r, r_is_larger ? r : s);
      misled_ += filtered ? 1U : 0U;
    });
  }

  std::size_t words_;
  signature_filter& signatures_;
  double cost_of_pair_;
  std::uint64_t compared_ = 0;
  std::uint64_t misled_ = 0;
  std::uint64_t pairs_per_tuple_ = 0;
  buffer<std::int32_t> lane_slack_;
  std::array<signature_probe, most_probes> probes_{};
  std::array<std::uint32_t, most_probes> elements_{};
};

}  // namespace setjoin::detail
