// The right tokens of texts, by plain string handling. Nothing here comes from the library.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace oracle {

using strings = std::vector<std::string>;
using token_lists = std::vector<strings>;

// A kind of token: each `n` characters in a row, or each `n` words.
struct cut {
  bool is_grams;
  std::size_t n;
};

// The tokens of each text, in its order, repeats included.
token_lists tokens_of(const strings& texts, const cut& kind);

}  // namespace oracle
