#pragma once

#include "command_call.hpp"

namespace setjoin::command {

/// Reads the files, asks the library and writes the result.
void answer(const command_call& call);

}  // namespace setjoin::command
