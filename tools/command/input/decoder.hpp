#pragma once

#include <string>

#include "input/source.hpp"

namespace setjoin::command {

struct encoding_choice {
  std::string name;          ///< Empty to go by the bytes.
  bool unless_utf8 = false;  ///< One name was given for two files, and may be meant for the other.
};

/// What becomes of a NUL, and of the bytes in a text of UTF-8 that are not that.
enum class bad_bytes { refused, made_nul, passed_on };

/// The text of `bytes` in valid UTF-8 with no NUL, cut between characters. A byte-order mark outranks `encoding`, and
/// stays in the text. With neither, what is not UTF-8 is read as Windows-1252 if it looks so, with a note.
source decoded(source bytes, encoding_choice encoding, note_taker note, bad_bytes treatment = bad_bytes::refused);

}  // namespace setjoin::command
