// The output of `match`: each record of R beside its match, with all their columns.
#pragma once

#include <cstdint>
#include <span>

#include <setjoin/match.hpp>

#include "input/collection.hpp"
#include "output/row_writer.hpp"

namespace setjoin::command {

/// `pairs` are by r. A record that has none gets one row too. Adds 1 to `rows_written` for each record.
void write_match_table(const collection& r, const collection& s, std::span<const match> pairs, output_format format,
                       byte_sink sink, std::uint64_t& rows_written);

}  // namespace setjoin::command
