#pragma once

#include <setjoin/text.hpp>

#include "text_oracle.hpp"

namespace testing {

// The library's sets for a kind of token of the oracle.
inline setjoin::text::token_sets sets_of(const oracle::strings& texts, const oracle::cut& kind) {
  if (kind.is_grams) return setjoin::text::grams(texts, kind.n);
  return kind.n == 1 ? setjoin::text::words(texts) : setjoin::text::shingles(texts, kind.n);
}

}  // namespace testing
