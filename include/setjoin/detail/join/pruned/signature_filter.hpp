// Running the signature kernel, and acting on the pairs that it lets pass.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pair_verifier.hpp"
#include "setjoin/detail/join/pruned/earlier_element.hpp"
#include "setjoin/detail/join/pruned/shard_index.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"

namespace setjoin::detail {

/// A tuple under one element of a shard's index.
struct posting {
  const posting_columns& side;
  std::uint32_t tuple;
};

/// One worker's state.
class signature_filter {
 public:
  /// The longest stretch that a probe may be compared with.
  static constexpr std::size_t most_lanes = 4096;

  signature_filter(const kernel_table& kernels, pair_writer& writer) : kernels_(kernels), verifier_(kernels, writer) {}

  /// Calls `visit(probe, lane)` for each pair whose signatures are near enough.
  template <class Visit>
  void for_each_near(signature_scan scan, Visit visit) {
    while (scan.next_probe < scan.probes.size()) {
      const std::size_t count = kernels_.scan_signatures(scan, passing_.data(), enough_passing);
      for (std::size_t i = 0; i < count; ++i) {
        const passing_lanes lanes = passing_[i];
        for (unsigned mask = lanes.mask(); mask != 0; mask &= mask - 1) {
          visit(lanes.probe(),
                static_cast<std::uint32_t>(lanes.first_lane()) + static_cast<std::uint32_t>(std::countr_zero(mask)));
        }
      }
    }
  }

  /// Verifies a precandidate, if it passes the length and position filters. Says whether it does.
  SETJOIN_ALWAYS_INLINE bool verify(const join_pass& pass, const shard_index& index, std::size_t element, posting small,
                                    posting large) {
    const auto [small_class, small_position] = small.side.places[small.tuple];
    const auto [large_class, large_position] = large.side.places[large.tuple];
    if (!pass.partners_of_large(large_class).holds(small_class)) return false;
    const std::uint32_t left = std::min(pass.small().classes[small_class].size - small_position,
                                        pass.large().classes[large_class].size - large_position);
    if (left < pass.needed(small_class, large_class)) return false;
    const std::uint32_t small_set = small.side.set_at(element, small.tuple);
    const std::uint32_t large_set = large.side.set_at(element, large.tuple);
    const std::uint32_t rank = index.elements[element];
    if (is_deep(small_position, large_position) &&
        share_earlier_element(pass.small()[small_set], pass.large()[large_set], rank)) {
      return true;
    }
    verifier_.add(pass, small_set, small_class, large_set, large_class, rank);
    return true;
  }

  void finish() { verifier_.flush(); }

 private:
  static constexpr std::size_t enough_passing = 256;

  const kernel_table& kernels_;
  pair_verifier verifier_;
  buffer<passing_lanes> passing_{enough_passing + most_lanes / passing_lanes::least_lanes + 1};
};

}  // namespace setjoin::detail
