// How much work the prefixes of a join hold, measured on a small sample of its sets.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/join_pass.hpp"
#include "setjoin/detail/join/pair_verifier.hpp"
#include "setjoin/detail/join/pruned/earlier_element.hpp"
#include "setjoin/detail/join/pruned/pass_filter.hpp"
#include "setjoin/detail/join/pruned/signature.hpp"
#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/integer_hash.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

/// Signatures of 1, 2, 4 and 8 words.
inline constexpr std::size_t signature_widths = std::bit_width(most_signature_words);

/// Estimates for the whole join. Two sets are a precandidate once for each element that both have in their prefix.
struct precandidate_counts {
  double precandidates = 0;
  double compared = 0;                                 ///< Those that pass the length and position filters.
  std::array<double, signature_widths> near{};         ///< Those that pass the signatures too, for each width.
  std::array<double, signature_widths> near_tokens{};  ///< The tokens that verifying them reads.
  double matches = 0;
  double match_tokens = 0;  ///< The part of those tokens that is in matches, whose merges never end early.
  double sets_share = 1;    ///< The share of the prefixes' tokens in sets whose prefix another set can meet.
  double resolution = 0;    ///< The precandidates that one in the sample stands for.
};

/// The same input always gives the same sample, and so the same choice of method.
class precandidate_sample {
 public:
  precandidate_sample(const kernel_table& kernels, const ranked_input& input, const join_passes& passes,
                      const object_array<side_prefixes>& sides)
      : kernels_(kernels),
        input_(input),
        passes_(passes),
        element_step_(std::bit_ceil(std::max(element_step_for(sides[0]), element_step_for(sides.back())))),
        r_(draw(sides[0], 1)),
        s_(draw(sides.back(), 2)) {}

  /// It takes a small share of `time`, that of the best other method, at most.
  [[nodiscard]] precandidate_counts count(double time) const {
    std::size_t in_sample = 0;
    for_each_element([&](std::span<const tuple> r, std::span<const tuple> s) { in_sample += r.size() * s.size(); });
    const double scale = static_cast<double>(r_.stride * s_.stride) * static_cast<double>(element_step_);
    const double mean_size = static_cast<double>(input_.s().token_count()) / std::max(input_.s().count(), 1U);
    const double affordable = std::max(time / time_per_looked_token / (mean_size + tokens_per_look), fewest_looks);
    const double wanted =
        std::min(std::clamp(static_cast<double>(in_sample) * scale / precandidates_per_look, least_looks, most_looks),
                 affordable);
    const std::size_t step =
        std::max<std::size_t>(static_cast<std::size_t>(static_cast<double>(in_sample) / wanted), 1);

    precandidate_counts counts;
    counts.sets_share =
        static_cast<double>(r_.shareable + s_.shareable + 1) / static_cast<double>(r_.tokens + s_.tokens + 1);
    counts.resolution = scale * static_cast<double>(step);
    std::size_t next = step / 2;
    for_each_element([&](std::span<const tuple> r, std::span<const tuple> s) {
      for (; next < r.size() * s.size(); next += step) {
        const std::uint64_t random = scrambled(next + r.front().element);
        const std::size_t pair = step > 1 ? static_cast<std::size_t>(random % (r.size() * s.size())) : next;
        look_at(r[pair / s.size()], s[pair % s.size()], counts);
      }
      next -= r.size() * s.size();
    });
    return counts;
  }

 private:
  // The sample costs a few hundredths of what `pruned` would.
  static constexpr std::size_t tuples_per_draw = 128;
  static constexpr std::size_t least_sets = 16;
  static constexpr std::size_t most_sets = 1024;  // Unless their prefixes are short.
  static constexpr std::size_t tuples_per_set = 2048;
  static constexpr std::size_t least_draws = 256;
  static constexpr std::size_t most_draws = 8192;
  static constexpr double precandidates_per_look = 25000;
  static constexpr double least_looks = 1024;
  static constexpr double most_looks = 16384;
  static constexpr double fewest_looks = 128;  // Even where that many take long.
  static constexpr double tokens_per_look = 32;
  static constexpr double time_per_looked_token = 200;

  struct tuple {
    std::uint32_t element;
    std::uint32_t set;
    std::uint32_t position;
  };

  struct drawn_side {
    std::size_t stride;
    buffer<tuple> tuples;    // By element.
    std::size_t tokens = 0;  // In the drawn prefixes.
    std::size_t shareable = 0;
  };

  static std::size_t stride_for(const side_prefixes& side) noexcept {
    const std::size_t draws = std::clamp(side.tuples / tuples_per_draw, least_draws, most_draws);
    // Long sets come in families, which a sample of only a few would miss. So it takes more, and fewer of their
    // elements.
    const std::size_t sets =
        least_sets + std::min({side.tuples / tuples_per_set, std::size_t{side.sets->count()} / 8, most_sets});
    return std::max<std::size_t>(std::min(side.tuples / draws, side.sets->count() / sets), 1);
  }

  /// Above 1 where even the fewest sets have too many tuples.
  static std::size_t element_step_for(const side_prefixes& side) noexcept {
    return side.tuples / stride_for(side) / (2 * most_draws);
  }

  /// The prefix of one set out of every `stride`, and of that one element out of every `element_step_`.
  [[nodiscard]] drawn_side draw(const side_prefixes& side, std::uint64_t seed) const {
    drawn_side out{stride_for(side), {}};
    const weight_table weights = side.sets->weights;
    for (std::size_t first = 0; first < side.sets->count(); first += out.stride) {
      const auto set = static_cast<std::uint32_t>(first + scrambled(first << 2 | seed) % out.stride);
      if (set >= side.sets->count()) break;
      const set_view prefix = weights.prefix((*side.sets)[set], side.lengths[side.sets->class_of[set]]);
      out.tokens += prefix.size();
      if (prefix.empty() || prefix.back() < input_.first_shared) continue;
      out.shareable += prefix.size();
      std::uint32_t position = 0;
      for (const std::uint32_t element : prefix) {
        if ((element & (element_step_ - 1)) == 0 && element >= input_.first_shared)
          out.tuples.push_back({element, set, position});
        position += weights[element];
      }
    }
    radix_sort(out.tuples.data(), out.tuples.size(), [](const tuple& each) { return each.element; });
    return out;
  }

  template <class Visit>
  void for_each_element(Visit visit) const {
    const auto take = [](std::span<const tuple>& rest, std::uint32_t element) {
      std::size_t count = 0;
      while (count < rest.size() && rest[count].element == element) ++count;
      return std::exchange(rest, rest.subspan(count)).first(count);
    };
    for (std::span<const tuple> r = r_.tuples.span(), s = s_.tuples.span(); !r.empty() && !s.empty();) {
      const std::uint32_t element = std::min(r.front().element, s.front().element);
      const std::span<const tuple> in_r = take(r, element);
      visit(in_r, take(s, element));
    }
  }

  void look_at(tuple small, tuple large, precandidate_counts& counts) const {
    // A self-join's sample has each pair in both orders, and only the second order of an asymmetric one is a pass.
    const bool reversed =
        input_.self ? small.set > large.set : input_.r.size_of(small.set) > input_.s().size_of(large.set);
    if ((input_.self && small.set == large.set) || (reversed && passes_.size() == 1)) return;
    if (reversed) std::swap(small, large);
    counts.precandidates += counts.resolution;

    const join_pass& pass = passes_[reversed ? 1 : 0];
    const std::uint32_t small_class = pass.small().class_of[small.set];
    const std::uint32_t large_class = pass.large().class_of[large.set];
    if (!pass.partners_of_large(large_class).holds(small_class)) return;
    const std::uint32_t needed = pass.needed(small_class, large_class);
    const set_view a = pass.small()[small.set];
    const set_view b = pass.large()[large.set];
    const std::size_t a_left = pass.small().size_of(small.set) - small.position;
    const std::size_t b_left = pass.large().size_of(large.set) - large.position;
    if (std::min(a_left, b_left) < needed) return;
    counts.compared += counts.resolution;

    const std::size_t near_widths = widths_that_pass(at_least(a, small.element), at_least(b, small.element),
                                                     a_left + b_left - 2 * std::size_t{needed});
    if (near_widths == 0) return;
    const bool repeated = is_deep(small.position, large.position) && share_earlier_element(a, b, small.element);
    const std::size_t tokens = repeated ? deep_position : std::min(a.size() + b.size(), a.size() * lopsided_ratio);
    for (std::size_t width = 0; width < near_widths; ++width) {
      counts.near[width] += counts.resolution;
      counts.near_tokens[width] += counts.resolution * static_cast<double>(tokens);
    }
    if (repeated || near_widths < signature_widths) return;
    candidate_pair pair = as_candidate(a, b, small.element, needed);
    kernels_.verify({&pair, 1}, input_.r.weights.of_element);
    if (pair.overlap == 0) return;
    counts.matches += counts.resolution;
    counts.match_tokens += counts.resolution * static_cast<double>(tokens);
  }

  /// A pair that is near at one width is near at every narrower one.
  [[nodiscard]] std::size_t widths_that_pass(set_view a, set_view b, std::size_t allowed) const {
    const weight_table weights = input_.r.weights;
    signature<most_signature_words> difference;
    if (allowed < most_signature_words * 32) {  // Otherwise it passes whatever its bits.
      for (const set_view set : {a, b}) {
        for (const std::uint32_t token : set) weights ? difference.flip(token, weights[token]) : difference.flip(token);
      }
    }
    std::size_t widths = 0;
    while (widths < signature_widths && difference.bits_when_folded(std::size_t{1} << widths) <= allowed) ++widths;
    return widths;
  }

  const kernel_table& kernels_;
  const ranked_input& input_;
  const join_passes& passes_;
  std::size_t element_step_;
  drawn_side r_;
  drawn_side s_;
};

}  // namespace setjoin::detail
