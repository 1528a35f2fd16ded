// The choice of a join's method and its settings, by estimated time. Times are in the units of fitted_costs.hpp.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/choice/counted_estimate.hpp"
#include "setjoin/detail/join/choice/precandidate_sample.hpp"
#include "setjoin/detail/join/choice/pruned_estimate.hpp"
#include "setjoin/detail/join/choice/sliced_estimate.hpp"
#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pruned/pruned_join.hpp"
#include "setjoin/options.hpp"

namespace setjoin::detail {

struct method_choice {
  method which;
  pruned_settings pruned{};
  std::uint32_t frequent = 0;  ///< How many elements `counted` keeps in bits.
  double time = 0;             ///< The estimated time of all workers together.
  double matches = 0;
};

/// `wanted` is `pruned` or `automatic`.
inline method_choice choose_method(const kernel_table& kernels, const ranked_input& input, const join_passes& passes,
                                   method wanted) {
  const object_array<side_prefixes> sides = prefixes_of(input, passes);
  const sliced_estimate sliced(kernels, input, passes);
  const pruned_estimate pruned(kernels, input, sides);
  const counted_estimate counted(kernels, input, passes[0].policy(), passes.size() == 1);
  const precandidate_counts counts =
      precandidate_sample(kernels, input, passes, sides).count(std::min(sliced.least_time(), counted.time(0)));

  std::size_t width = 0;
  for (std::size_t wider = 1; wider < signature_widths; ++wider) {
    if (pruned.time(wider, counts) < pruned.time(width, counts)) width = wider;
  }
  method_choice best{method::pruned,
                     {std::size_t{1} << width, counts.precandidates},
                     counted.frequent(),
                     pruned.time(width, counts),
                     counts.matches};
  const auto consider = [&](method which, double time) {
    if (wanted == method::automatic && time < best.time) {
      best.which = which;
      best.time = time;
    }
  };
  consider(method::counted, counted.time(counts.matches));
  if (wanted == method::automatic && sliced.least_time() < best.time)
    consider(method::sliced, sliced.time(counts.matches));
  return best;
}

}  // namespace setjoin::detail
