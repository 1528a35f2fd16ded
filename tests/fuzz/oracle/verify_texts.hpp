// Holds the path from text against the oracle.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>

#include "policies.hpp"
#include "text_calls.hpp"
#include "verify.hpp"

namespace testing {

// A token that fits a byte is written as that byte, so that the fuzzer chooses the text. Any other is a numeral.
inline oracle::strings written_out(const oracle::collection& sets) {
  oracle::strings texts;
  for (const oracle::set& tokens : sets) {
    std::string& text = texts.emplace_back();
    for (const std::uint32_t token : tokens)
      text += token < 256 ? std::string(1, static_cast<char>(token)) : std::to_string(token) + " ";
  }
  return texts;
}

inline oracle::collection numbered(const oracle::token_lists& lists, std::map<std::string, std::uint32_t>& ids) {
  oracle::collection sets;
  for (const oracle::strings& tokens : lists) {
    oracle::set& set = sets.emplace_back();
    for (const std::string& token : tokens)
      set.push_back(ids.try_emplace(token, static_cast<std::uint32_t>(ids.size())).first->second);
  }
  return sets;
}

// Writes the sets out as texts, and checks the join of those, and the groups of a self-join. It takes no weights.
inline void verify_texts(const problem& input, const oracle::cut& kind, const setjoin::options& way) {
  const oracle::measure& measure = input.measure;
  const auto policy = any_policy_for(measure);
  const oracle::strings r = written_out(*input.r);
  const auto actual_r = sets_of(r, kind);
  std::map<std::string, std::uint32_t> ids;
  const oracle::collection expected_r = numbered(oracle::tokens_of(r, kind), ids);

  if (input.s) {
    const oracle::strings s = written_out(*input.s);
    const oracle::pairs joined = oracle::join(expected_r, numbered(oracle::tokens_of(s, kind), ids), measure);
    return verify_equal(setjoin::join(actual_r, sets_of(s, kind), policy, way), joined, measure);
  }
  const oracle::pairs joined = oracle::join(expected_r, expected_r, measure);
  verify_equal(setjoin::self_join(actual_r, policy, way), oracle::self_join(joined, measure), measure);
  if (setjoin::groups(actual_r, policy, way) != oracle::groups(joined, r.size())) {
    throw std::logic_error("the groups of the texts differ");
  }
}

}  // namespace testing
