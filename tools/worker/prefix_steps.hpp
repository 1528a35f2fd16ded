// What map_records and reduce_records do with a plan whose partition is `prefix`.
//
// Their lines are "reducer<TAB>bucket<TAB>", the digit of a round from 1 to 5, and some of that round's records in
// base64. The reducer is spelled as in shuffle_line.hpp, and the bucket is one character. A whole set goes as
// "id<TAB>tokens".
#pragma once

#include <cstddef>
#include <iosfwd>

#include "steps.hpp"

namespace setjoin::worker {

void map_by_prefix(const input& records, const cluster_plan& plan, sides roles, std::size_t only_round,
                   std::ostream& out);
void reduce_by_prefix(const input& shuffled, const cluster_plan& plan, const reduce_options& options,
                      std::ostream& out);

}  // namespace setjoin::worker
