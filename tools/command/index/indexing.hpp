#pragma once

#include "command_call.hpp"

namespace setjoin::command {

/// `setjoin index`: saves the records of `call.r` as an index, or adds them to one. The file changes only if all goes
/// well.
void index_records(const command_call& call);

}  // namespace setjoin::command
