#pragma once

#include "command_call.hpp"

namespace setjoin::command {

/// Answers `dedupe`: in memory, within --memory, or --against other records.
void dedupe(const command_call& call);

}  // namespace setjoin::command
