// What the options say about each file.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include "arguments.hpp"

namespace setjoin::command {

/// As --format spells them.
inline constexpr auto format_names =
    std::to_array<std::pair<std::string_view, input_format>>({{"lines", input_format::lines},
                                                              {"keyed", input_format::keyed},
                                                              {"pairs", input_format::pairs},
                                                              {"csv", input_format::csv},
                                                              {"tsv", input_format::tsv},
                                                              {"jsonl", input_format::jsonl},
                                                              {"json", input_format::json},
                                                              {"fps", input_format::fps}});

/// What the extension says, before any .gz or .zst.
std::optional<input_format> format_of(std::string_view path);

/// Sets `call.r` and `call.s`. Throws usage_error.
void describe_inputs(const arguments& given, command_call& call);

}  // namespace setjoin::command
