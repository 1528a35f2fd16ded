// The experiments of the paper's section V, all with Jaccard. docs/paper.md sets their results beside its claims.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "../harness.hpp"

namespace bench::paper {

constexpr criterion jaccard_in_tenths(std::uint64_t tenths) {
  return {measure::jaccard, tenths * criterion::denominator / 10};
}

// The two thresholds at which the paper runs most of its experiments.
inline constexpr criterion high = jaccard_in_tenths(9), low = jaccard_in_tenths(4);

inline constexpr std::array published{setjoin::method::fvt, setjoin::method::lfvt};

// As "lfvt/16".
inline std::string with_number(std::string_view contestant, std::size_t number) {
  return std::string(contestant).append("/").append(std::to_string(number));
}

// Each of these registers its rows for at most `sets` sets a side of one collection.
void add_one_machine(const std::string& source, std::size_t sets);  // trees, threshold, scale and threads
void add_jobs(const std::string& source, std::size_t sets);         // reducers, partitions and memory

// The experiment `large`, on a whole collection.
void add_large(const std::string& source);

}  // namespace bench::paper
