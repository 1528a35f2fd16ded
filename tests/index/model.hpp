// A search_index beside a plain collection that has had the same insertions and erasures.
#pragma once

#include <cstddef>
#include <cstdint>
#include <setjoin/setjoin.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "policies.hpp"
#include "samples.hpp"
#include "verify.hpp"

namespace testing {

using number_index = setjoin::search_index<std::uint32_t>;
using neighbors = std::vector<setjoin::neighbor>;

template <class Ask>
matches ask_each(const oracle::collection& r, const Ask& ask) {
  matches found;
  for (std::size_t i = 0; i < r.size(); ++i) {
    for (const setjoin::neighbor& each : ask(r[i])) found.push_back({i, each.s, each.overlap, each.score});
  }
  return found;
}

template <class Token>
std::string bytes_of(const setjoin::search_index<Token>& index) {
  std::string bytes;
  index.write([&](std::string_view piece) { bytes += piece; });
  return bytes;
}

struct modelled_index {
  oracle::collection sets;  // An erased set is empty, and so matches nothing.
  number_index index;

  explicit modelled_index(oracle::collection first = {}) : sets(std::move(first)), index(sets) {}

  std::size_t insert(const oracle::set& set) {
    sets.push_back(set);
    return index.insert(set);
  }

  bool erase(std::size_t position) {
    sets[position].clear();
    return index.erase(position);
  }

  // Throws at the first answer that is not the oracle's.
  void verify(const oracle::collection& r, const oracle::measure& measure) const {
    const user_policy policy{measure};
    const auto joined = oracle::join(r, sets, measure);
    verify_equal(ask_each(r, [&](const auto& set) { return index.probe(set, policy); }), joined, measure);
    const auto shipped = any_policy_for(measure);
    verify_equal(ask_each(r, [&](const auto& set) { return index.probe(set, shipped); }), joined, measure);
    verify_equal(ask_each(r, [&](const auto& set) { return index.top_k(set, policy, 3); }),
                 oracle::best(joined, measure, 3), measure);
  }
};

// Built from the first half of `s` and given the rest one by one, with every seventh set erased.
inline modelled_index grown_index(const oracle::collection& s) {
  modelled_index model({s.begin(), s.begin() + static_cast<std::ptrdiff_t>(s.size() / 2)});
  while (model.sets.size() < s.size()) model.insert(s[model.sets.size()]);
  for (std::size_t position = 0; position < s.size(); position += 7) model.erase(position);
  return model;
}

}  // namespace testing
