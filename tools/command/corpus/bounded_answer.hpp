#pragma once

#include "command_call.hpp"

namespace setjoin::command {

/// Answers `join` or `groups` within --memory.
void answer_within_budget(const command_call& call);

}  // namespace setjoin::command
