// The library's questions, for callers who learn only at run time what their sets, weights and blocks are.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <setjoin/mapreduce/options.hpp>
#include <setjoin/mapreduce/stats.hpp>
#include <setjoin/match.hpp>
#include <setjoin/similarity/any_policy.hpp>
#include <setjoin/similarity/measures.hpp>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "common/record_sets.hpp"
#include "common/set_store.hpp"

namespace setjoin::common {

struct record_side {
  record_sets sets = {};
  std::span<const std::uint32_t> keys = {};  ///< Empty, or one for each record, as `same_values` gives them.
};

/// Returns false to stop the join.
using match_taker = std::function<bool(const match&)>;

struct record_question {
  record_side r = {};
  record_side s = {};  ///< Unused in a self-join.
  bool self = false;
  any_policy measure = jaccard{};
  bool idf = false;
  mapreduce::options engine = {};  ///< With no reducers, a plain join.

  /// With no taker, the pairs are only counted.
  [[nodiscard]] mapreduce::stats join(const match_taker& take) const;
  [[nodiscard]] std::vector<match> best(std::size_t k, stats& ran) const;
  [[nodiscard]] std::vector<match> one_to_one(stats& ran) const;
  /// With an order, the representatives.
  [[nodiscard]] std::vector<std::size_t> groups(std::optional<keep> order, stats& ran) const;
  /// Gives each record that `representatives` drops, by r.
  stats dropped(keep order, const match_taker& take) const;
};

/// As --keep and keep= spell them.
inline constexpr auto keep_names = std::to_array<std::pair<std::string_view, keep>>(
    {{"first", keep::first}, {"longest", keep::longest}, {"central", keep::central}});

/// The form in which to read the sets of a question. Only a threshold without weights lets the library rule sets out.
inline set_form form_for(const any_policy& measure, bool idf, method way) {
  const bool is_strict = !measure.accepts(45, 100, 45) && !measure.accepts(45, 45, 100);
  return is_strict && !idf && way == method::automatic ? set_form::either : set_form::numbered;
}

/// Without what is only for a MapReduce job.
inline options plain_options(const mapreduce::options& given) {
  return {given.threads, given.method, given.isa, given.progress};
}

}  // namespace setjoin::common
