// Results as the columns that NumPy gets, within the memory that there is.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include <setjoin/match.hpp>

#include "control.hpp"

#include "common/questions.hpp"
#include "shared.hpp"

namespace setjoin::python {

/// Becomes a MemoryError. Linux would rather kill the process than refuse it memory, so this is thrown in time.
struct too_many_pairs : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct pair_columns {
  buffer<std::int64_t> r;
  buffer<std::int64_t> s;
  buffer<std::int64_t> overlap;
  buffer<double> score;

  explicit pair_columns(std::size_t size) : r(size), s(size), overlap(size), score(size) {}
  explicit pair_columns(std::span<const match> pairs);
};

/// The pairs that `join` hands to its argument, by r and then by s.
pair_columns sorted_columns(const task_runner& runner, std::size_t r_count, control& progress,
                            function_ref<void(const match_taker&)> join);

/// Throws too_many_pairs if the best matches of `r_count` rows, up to `most_per_row` each, would not fit. Where they
/// might not, it calls `pairs_in_sample(stride)` for the number that every stride-th row has.
void check_room_for_best(std::size_t r_count, std::size_t most_per_row,
                         function_ref<std::size_t(std::size_t)> pairs_in_sample);

template <class Row>
std::vector<Row> sample_of(std::span<const Row> rows, std::size_t stride) {
  std::vector<Row> sample;
  for (std::size_t at = 0; at < rows.size(); at += stride) sample.push_back(rows[at]);
  return sample;
}

}  // namespace setjoin::python
