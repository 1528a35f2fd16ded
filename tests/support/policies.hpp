#pragma once

#include <cstddef>
#include <cstdint>
#include <setjoin/setjoin.hpp>

#include "oracle.hpp"

namespace testing {

// A policy with nothing but what the concept requires.
struct user_policy {
  oracle::measure measure;

  bool accepts(std::size_t overlap, std::size_t r, std::size_t s) const { return measure.accepts(overlap, r, s); }
  double score(std::size_t overlap, std::size_t r, std::size_t s) const { return measure.score(overlap, r, s); }
};

struct symmetric_user_policy : user_policy {
  static constexpr bool symmetric = true;
};

// Calls `call` with the policy that stands for a measure of the oracle.
template <class Call>
auto with_policy(const oracle::measure& measure, const Call& call) {
  using enum oracle::formula;
  const setjoin::fraction threshold{measure.numerator, measure.denominator};
  switch (measure.kind) {
    case jaccard:
      return call(setjoin::jaccard{threshold});
    case cosine:
      return call(setjoin::cosine{threshold});
    case dice:
      return call(setjoin::dice{threshold});
    case overlap:
      return call(setjoin::overlap{measure.numerator});
    case containment:
      return call(setjoin::containment{threshold});
    case overlap_coefficient:
      return call(setjoin::overlap_coefficient{threshold});
    default:
      return measure.symmetric() ? call(symmetric_user_policy{{measure}}) : call(user_policy{measure});
  }
}

// That policy behind one type, without weights.
inline setjoin::any_policy any_policy_for(const oracle::measure& measure) {
  return with_policy(measure, [](const auto& each) { return setjoin::any_policy(each); });
}

// Calls `call` with that policy and the measure's weights.
template <class Call>
auto with_weighted_policy(const oracle::measure& measure, const Call& call) {
  const auto policy = any_policy_for(measure);
  if (measure.weights == oracle::weighing::none) return call(policy);
  if (measure.weights == oracle::weighing::idf) return call(setjoin::weighted{policy, setjoin::idf});
  return call(
      setjoin::weighted{policy, [&](std::uint32_t token) { return oracle::weight_of(measure.weights, token); }});
}

}  // namespace testing
