#pragma once

#include "shared.hpp"

namespace setjoin::command {

/// That of `zstd --long=31`, with which large dumps are packed. Reading one holds 2 GiB.
inline constexpr int widest_zstd_window_bits = sizeof(void*) > 4 ? 31 : 30;

enum class packing { none, gzip, zstd };

packing packing_of(std::string_view first_block);

/// A window of zstd that is wider than a narrowed `most_window_bits` throws over_budget.
///
/// Unpacks gzip and zstd, known by their first bytes, and passes anything else through.
source unpacked(source bytes, int most_window_bits);

/// The bytes that unpacking holds for the first frame of a file, if that is of zstd.
std::size_t zstd_window_of(std::string_view first_block);

}  // namespace setjoin::command
