// Holds the library against the oracle, for the unit tests and the fuzz target alike. Each verify function throws
// std::logic_error at the first difference, and says where it is.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

#include "calls.hpp"
#include "oracle.hpp"

namespace testing {

inline constexpr std::array all_methods{setjoin::method::fvt,    setjoin::method::lfvt,    setjoin::method::sliced,
                                        setjoin::method::pruned, setjoin::method::counted, setjoin::method::automatic};

inline constexpr std::array all_orders{std::pair{setjoin::keep::first, oracle::visiting::by_position},
                                       std::pair{setjoin::keep::longest, oracle::visiting::by_size},
                                       std::pair{setjoin::keep::central, oracle::visiting::by_matches}};

// Each method at each of the thread counts; the three that call kernels on each instruction set that this CPU has.
std::vector<setjoin::options> every_way(std::initializer_list<unsigned> thread_counts);

// The same pairs in the same order, with the same overlaps and scores.
void verify_equal(const matches& actual, const oracle::pairs& expected, const oracle::measure& measure);

// A self-join if `s` is null. Also checks that what was forced is what ran.
void verify_joins(const oracle::collection& r, const oracle::collection* s, std::span<const oracle::measure> measures,
                  std::span<const setjoin::options> ways, std::size_t packed_bytes = 0);

void verify_best(const problem& input, std::initializer_list<std::size_t> ks, std::span<const setjoin::options> ways);
void verify_groups(const problem& input, std::span<const setjoin::options> ways);
void verify_representatives(const problem& input, std::span<const setjoin::options> ways);
void verify_one_to_one(const problem& input, std::span<const setjoin::options> ways);
void verify_trees(const problem& input, std::size_t k);

}  // namespace testing
