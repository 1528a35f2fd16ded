// Seeded collections, the same on every run.
//
// Sizes are log-normal, tokens Zipfian, and a tenth of the smaller side has an edited copy in the other.
//   paper, paper-tenth   1.5 million or 150,000 sets a side, of mean size 36, over 4 million tokens
//   zipf                 50,000 sets a side, of mean size 20, over 200,000 tokens
//   sparse               the same without the 1,000 most frequent tokens, so that its sets share little
//
// Odd shapes, on which a join could run away:
//   huge-set             zipf, and on each side one set of nearly all the tokens
//   few-r, few-s         10 sets on that side and 500,000 on the other
//   identical            zipf, and on each side 3,000 copies of one set
//   one-token            200,000 sets a side of one token each
//   small                10,000 sets a side, for the lowest thresholds
#pragma once

#include <string>
#include <vector>

#include "collections.hpp"

namespace bench {

std::vector<std::string> generated_names();
bool is_generated(const std::string& name);
collection generate(const std::string& name);

}  // namespace bench
