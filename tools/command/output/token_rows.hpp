// The output of `tokenize`.
#pragma once

#include <cstdint>

#include "input/collection.hpp"
#include "output/row_writer.hpp"

#include "shared.hpp"

namespace setjoin::command {

/// Each record as id<TAB>tokens, without repeats. Adds 1 to `rows_written` for each row.
void write_token_rows(const collection& records, const set_store& vocabulary, byte_sink sink,
                      std::uint64_t& rows_written);

}  // namespace setjoin::command
