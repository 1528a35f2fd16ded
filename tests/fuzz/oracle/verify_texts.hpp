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
  const auto policy = with_policy(measure, [](const auto& each) { return setjoin::any_policy(each); });
  const oracle::strings r = written_out(*input.r), s = written_out(input.s ? *input.s : *input.r);
  std::map<std::string, std::uint32_t> ids;
  const oracle::collection r_sets = numbered(oracle::tokens_of(r, kind), ids);
  const oracle::pairs joined = oracle::join(r_sets, numbered(oracle::tokens_of(s, kind), ids), measure);

  if (input.s) return verify_equal(setjoin::join(sets_of(r, kind), sets_of(s, kind), policy, way), joined, measure);
  verify_equal(setjoin::self_join(sets_of(r, kind), policy, way), oracle::self_join(joined, measure), measure);
  if (setjoin::groups(sets_of(r, kind), policy, way) != oracle::groups(joined, r.size())) {
    throw std::logic_error("the groups of the texts differ");
  }
}

}  // namespace testing
