// An array of records within an object, as web services and pandas write it: {"count": 2, "data": [...]}.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "input/input_spec.hpp"
#include "input/lookahead.hpp"

namespace setjoin::command {

struct json_wrapper {
  std::size_t bytes = 0;  ///< From the opening brace to the array.
  std::string name;       ///< Of the array.
};

/// Nothing unless the text is one object, and an array near its start holds the records that the call asks for.
std::optional<json_wrapper> find_wrapper(const input_spec& spec, lookahead& text);

}  // namespace setjoin::command
