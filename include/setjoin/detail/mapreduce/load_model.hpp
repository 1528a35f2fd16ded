// The paper's cost model ("Workload estimation"): the load equation.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "setjoin/detail/mapreduce/size_totals.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/similarity/policy_ref.hpp"

namespace setjoin::detail {

/// The work on a range of sizes [λb, λe] of S. It is held in doubles so that nothing overflows; whole numbers are exact
/// up to 2^53.
struct workload {
  double r = 0;  ///< Σ i·Cr(i), over the sizes of R that can match one in the range.
  double s = 0;  ///< Σ j·Cs(j), over the range.
  /// In a symmetric self-join each pair is met once: R is only the sets before the range, which also joins itself.
  bool triangular = false;

  double own_pairs() const { return triangular ? s * (s - 1) / 2 : 0; }
  double probing() const { return r * s + own_pairs(); }

  /// The paper's load equation, which is the cost of probing plus that of building:
  ///
  ///     load(λb, λe) = (Σ i·Cr(i)) × (Σ j·Cs(j)) + Σ x·Cs(x)
  double load() const { return probing() + s; }

  /// The load of each of several reducers that hold all of this S and share the probing.
  double load(std::size_t reducers) const { return probing() / static_cast<double>(reducers) + s; }

  /// The `s` at which load(reducers) would be `bound`.
  double s_within(double bound, std::size_t reducers) const {
    const auto m = static_cast<double>(reducers);
    if (!triangular) return m * bound / (r + m);
    const double linear = r + m - 0.5;
    return 2 * m * bound / (linear + std::sqrt(linear * linear + 2 * m * bound));
  }
};

/// What a partitioner decides: a stretch of S goes to so many reducers, which share the probing.
struct allotment {
  std::size_t first = 0;  ///< The sizes [first, last), as a load_model numbers them.
  std::size_t last = 0;
  double from = 0;  ///< How far into its first size it starts.
  double to = 1;    ///< How far into its last size it ends.
  std::size_t reducers = 1;
  double load = 0;  ///< The load of each of those reducers.
};

/// The sizes of R that can match a set of S whose size is in `s_sizes`: the paper's [⌈λb·t⌉, ⌊λe/t⌋], for any policy.
/// Both ends of `s_sizes` must be able to match something.
inline size_range reaching_sizes(policy_ref policy, size_range s_sizes) {
  return {partner_sizes(policy.swapped(), s_sizes.min).min, partner_sizes(policy.swapped(), s_sizes.max).max};
}

/// Whether a set of this size can match any set at all.
inline bool can_match(policy_ref policy, std::size_t size) { return sizes_can_match(policy, size, size); }

/// The workload of any range of sizes, in constant time. It numbers, in ascending order, the sizes that S has and that
/// can match. A range is [first, last) in that numbering, and its load never falls as it widens.
class load_model {
 public:
  load_model(const size_totals& r, const size_totals& s, policy_ref policy, bool triangular) : triangular_(triangular) {
    for (const std::uint32_t size : s.sizes()) {
      if (!can_match(policy, size)) continue;
      const size_range reach = reaching_sizes(policy, {size, size});
      sizes_.push_back(size);
      s_before_.push_back(s_before_.back() + s.within({size, size}).tokens);
      r_before_.push_back(r.up_to(reach.min - 1).tokens);
      r_through_.push_back(r.up_to(triangular ? size - 1 : reach.max).tokens);
    }
  }

  std::size_t size_count() const { return sizes_.size(); }
  size_range sizes(std::size_t first, std::size_t last) const { return {sizes_[first], sizes_[last - 1]}; }
  double s_tokens(std::size_t first, std::size_t last) const {
    return static_cast<double>(s_before_[last] - s_before_[first]);
  }

  double load(std::size_t first, std::size_t last) const {
    return workload{r_tokens(first, last), s_tokens(first, last), triangular_}.load();
  }

  workload work(const allotment& part) const {
    const double before = part.from * s_tokens(part.first, part.first + 1);
    const double after = (1 - part.to) * s_tokens(part.last - 1, part.last);
    return {r_tokens(part.first, part.last) + (triangular_ ? before : 0),
            std::max(s_tokens(part.first, part.last) - before - after, 0.0), triangular_};
  }

 private:
  double r_tokens(std::size_t first, std::size_t last) const {
    return static_cast<double>(r_through_[triangular_ ? first : last - 1] - r_before_[first]);
  }

  bool triangular_;
  std::vector<std::uint32_t> sizes_;
  std::vector<std::int64_t> s_before_{0};  // Tokens of S in smaller sizes.
  std::vector<std::int64_t> r_before_;     // Tokens of R in sets too small to reach this size.
  std::vector<std::int64_t> r_through_;    // The same, and those that do reach it.
};

}  // namespace setjoin::detail
