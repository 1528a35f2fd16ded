// The prefix filter (Chaudhuri, Ganti and Kaushik, 2006) and the position filter (Xiao et al., 2011) of one pass.
//
// From the first element that a matching pair shares, each set has at least the needed overlap left.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pruned/slack.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/task_runner.hpp"

namespace setjoin::detail {

inline std::uint32_t prefix_as_small(const join_pass& pass, std::size_t index) noexcept {
  const class_window partners = pass.partners_of_small(index);
  return partners.empty() ? 0 : pass.small().classes[index].size + 1 - pass.needed(index, partners.first);
}

inline std::uint32_t prefix_as_large(const join_pass& pass, std::size_t index) noexcept {
  const class_window partners = pass.partners_of_large(index);
  return partners.empty() ? 0 : pass.large().classes[index].size + 1 - pass.needed(partners.first, index);
}

/// One side's prefixes, long enough for all passes.
struct side_prefixes {
  const ranked_sets* sets;
  buffer<std::uint32_t> lengths;  ///< For each class.
  std::size_t tuples = 0;         ///< In all of them. With weights an estimate, but 0 only if there is none.

  side_prefixes(const ranked_sets& side, const join_passes& passes) : sets(&side), lengths(side.classes.size(), 0) {
    for (std::size_t c = 0; c < lengths.size(); ++c) {
      for (const join_pass& pass : passes) {
        if (&pass.small() == sets) lengths[c] = std::max(lengths[c], prefix_as_small(pass, c));
        if (&pass.large() == sets) lengths[c] = std::max(lengths[c], prefix_as_large(pass, c));
      }
      const auto elements = static_cast<std::size_t>(std::ceil(lengths[c] / side.mean_weight()));
      tuples += side.classes[c].count() * elements;
    }
  }
};

/// R's, and S's unless it is a self-join.
inline object_array<side_prefixes> prefixes_of(const ranked_input& input, const join_passes& passes) {
  object_array<side_prefixes> sides(2);
  sides.emplace_back(input.r, passes);
  if (!input.self) sides.emplace_back(input.s(), passes);
  return sides;
}

class pass_filter {
 public:
  const join_pass& pass;
  const slack_table slack;

  pass_filter(const task_runner& runner, const join_pass& of) : pass(of), slack(runner, of), starts_(1, 0) {
    for (std::size_t c = 0; c < pass.large().classes.size(); ++c) {
      starts_.push_back(starts_.back() + prefix_as_large(pass, c));
    }
    ends_.reset(starts_.back());
    for (std::size_t c = 0; c + 1 < starts_.size(); ++c) {
      std::uint32_t end = pass.partners_of_large(c).end;
      for (std::size_t position = 0; position < starts_[c + 1] - starts_[c]; ++position) {
        while (pass.needed(end - 1, c) + position > pass.large().classes[c].size) --end;
        ends_[starts_[c] + position] = end;
      }
    }
  }

  /// The small classes that a large set can still match from `position` on.
  [[nodiscard]] class_window partners_from(std::size_t large_class, std::size_t position) const noexcept {
    const std::size_t at = starts_[large_class] + position;
    return at < starts_[large_class + 1] ? class_window{pass.partners_of_large(large_class).first, ends_[at]}
                                         : class_window{};
  }

 private:
  buffer<std::size_t> starts_;
  buffer<std::uint32_t> ends_;
};

}  // namespace setjoin::detail
