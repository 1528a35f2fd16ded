// The groups of a self-join that has far more pairs than sets, without finding all those pairs.
//
// A join with a small sample links most of each large family. After that only pairs between components matter, so the
// components are split in two, and each half is joined with the other and, in the same way, with itself.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/subset_joins.hpp"
#include "setjoin/detail/parallel/disjoint_sets.hpp"

namespace setjoin::detail {

class family_linker {
 public:
  /// Whether a join's pairs would take longer than a few passes over its sets. Only `automatic` has estimates.
  static bool is_slow(const ranked_input& input, const method_choice& estimate) noexcept {
    constexpr double time_per_token = 150;
    constexpr double time_per_match = 5;
    constexpr double least_time = 2e6;
    const auto tokens = static_cast<double>(input.r.token_count() + input.s_unless_self.token_count());
    return estimate.time + estimate.matches * time_per_match > tokens * time_per_token + least_time;
  }

  /// Whether a sample of a small share of the sets would give each enough matches.
  static bool has_families(const ranked_input& input, const method_choice& estimate) noexcept {
    constexpr double least_stride = 8;
    return estimate.matches > least_stride * links_per_set * (input.r.count() + input.s_unless_self.count());
  }

  /// The policy is symmetric.
  family_linker(prepared_join& work, policy_ref policy, disjoint_sets& groups)
      : joins_(work), policy_(policy), groups_(groups) {}

  /// Unites each set of `x` with those that it matches in `y`, which has none of them; or without `y`, in `x`.
  void link(set_view x, const set_view* y) {
    const set_view others = y != nullptr ? *y : x;
    if (x.empty() || others.empty()) return;
    const double linked = linked_pairs(x, others);
    if (components_.size() == 1) return;

    constexpr double linked_enough = 0.25;
    constexpr std::size_t few_sets = 256;
    if (x.size() + others.size() <= few_sets) return join_all(x, y);
    const auto sets = static_cast<double>(x.size() + others.size());
    if (linked < linked_enough * static_cast<double>(x.size() * others.size())) {
      double matches = 0;
      joins_.with(x, y, [&](prepared_join& part) {
        const join_plan plan(part, policy_, method::automatic);
        const method_choice& estimate = plan.choice();
        if (!is_slow(part.input, estimate) || !has_families(part.input, estimate)) return unite(part, plan, x, others);
        matches = estimate.matches;
      });
      if (matches == 0) return;
      if (linked < matches) {
        const double stride = matches / (links_per_set * sets);
        x.size() >= others.size() ? link_to_sample(x, others, stride) : link_to_sample(others, x, stride);
        if (linked_pairs(x, others) < links_per_set * sets) return join_all(x, y);  // The estimate was wrong.
        if (components_.size() == 1) return;
      }
    }
    link_halves(x, y);
  }

 private:
  static constexpr double links_per_set = 4;

  struct component {
    std::uint32_t root;
    std::array<std::uint32_t, 2> members;  // In x and in y.
  };

  void unite(prepared_join& part, const join_plan& plan, set_view x, set_view y) {
    joins_.run(part, plan, [&](std::size_t r, std::size_t s) { groups_.unite(x[r], y[s]); });
  }

  void join_all(set_view x, const set_view* y) {
    joins_.with(x, y, [&](prepared_join& part) {
      unite(part, join_plan(part, policy_, method::automatic), x, y != nullptr ? *y : x);
    });
  }

  void link_to_sample(set_view all, set_view sampled, double stride) {
    const chunking cut{sampled.size(),
                       static_cast<std::size_t>(static_cast<double>(sampled.size() - 1) / std::max(stride, 1.0)) + 1};
    buffer<std::uint32_t> drawn;
    for (std::size_t i = 0; i < cut.count; ++i) drawn.push_back(sampled[cut.draw(i)]);
    const set_view sample = drawn.span();
    join_all(all, &sample);
  }

  /// Lists the sets' components. Returns the number of pairs of `x` and `y` that are within one.
  double linked_pairs(set_view x, set_view y) {
    roots_ = {};
    components_.clear();
    for (std::size_t side = 0; side < 2; ++side) {
      for (const std::uint32_t set : side == 0 ? x : y) {
        const std::uint32_t root = groups_.root_of(set);
        const std::uint32_t index = roots_.intern(root, hash_token(root));
        if (index == components_.size()) components_.push_back({root, {}});
        ++components_[index].members[side];
      }
    }
    std::uint64_t within = 0;
    for (const component& each : components_) within += std::uint64_t{each.members[0]} * each.members[1];
    return static_cast<double>(within);
  }

  /// The largest components make one half, so that a giant one is soon alone.
  void link_halves(set_view x, const set_view* y) {
    const auto weight = [](const component& each) { return std::uint64_t{each.members[0]} + each.members[1]; };
    radix_sort(components_.data(), components_.size(), [&](const component& each) { return ~weight(each); });
    buffer<std::uint8_t> half_of(components_.size(), 1);
    const std::size_t total = x.size() + (y != nullptr ? *y : x).size();
    for (std::size_t i = 0, taken = 0; i == 0 || 2 * (taken + weight(components_[i])) <= total;
         taken += weight(components_[i++])) {
      half_of[roots_.find(components_[i].root)] = 0;
    }
    std::array<std::array<buffer<std::uint32_t>, 2>, 2> halves;
    for (std::size_t side = 0; side < (y != nullptr ? 2 : 1); ++side) {
      for (const std::uint32_t set : side == 0 ? x : *y)
        halves[side][half_of[roots_.find(groups_.root_of(set))]].push_back(set);
    }
    for (std::size_t of_x = 0; of_x < 2; ++of_x) {
      for (std::size_t of_y = y != nullptr ? 0 : of_x; of_y < 2; ++of_y) {
        const set_view others = halves[y != nullptr ? 1 : 0][of_y].span();
        link(halves[0][of_x].span(), y == nullptr && of_x == of_y ? nullptr : &others);
      }
    }
  }

  subset_joins joins_;
  policy_ref policy_;
  disjoint_sets& groups_;
  // From the last `linked_pairs`.
  dictionary<std::uint32_t> roots_;
  buffer<component> components_;
};

}  // namespace setjoin::detail
