// Text formats whose records span several lines, and which the command does not read.
#pragma once

#include "input/input_spec.hpp"
#include "input/lookahead.hpp"

namespace setjoin::command {

/// For a file that is about to be read as one record a line. If it is of such a format, this throws usage_error where
/// dropping lines would corrupt it, and else makes a note.
void check_for_foreign_format(const input_spec& spec, lookahead& text, const note_taker& note);

}  // namespace setjoin::command
