// Dropping records that come a batch at a time, for dedupe_files. Both functions run without the GIL.
#pragma once

#include <nanobind/nanobind.h>

#include <cstddef>
#include <optional>

#include "questions.hpp"

namespace setjoin::python {

struct record_batches {
  nanobind::handle iterator;  ///< It gives lists of columns.
  std::size_t rows;           ///< In all of them.
};

// Each gives the dropped records as r, with the record that each is dropped for as s.

/// It takes only the settings of `asked`. Without an order, the groups are chains, and the scores are NaN.
pair_columns dropped_within(const question& asked, record_batches records, std::optional<keep> order,
                            std::size_t memory, control& progress);

/// The R of `asked` has the test questions.
pair_columns dropped_against(const question& asked, record_batches records, control& progress);

}  // namespace setjoin::python
