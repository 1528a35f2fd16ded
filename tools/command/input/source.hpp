// Reading starts with a chain of sources: the file's bytes, the same unpacked, and the same as UTF-8.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

#include "common/source.hpp"
#include "shared.hpp"

namespace setjoin::command {

/// Takes a remark for the user, such as a guess that was made.
using note_taker = std::function<void(const std::string&)>;

/// Is told the size of each block that is read.
using byte_counter = std::function<void(std::size_t)>;

struct input_file {
  source bytes;
  bool is_stream = false;  ///< Standard input or a pipe: no name tells its format.
  /// For a regular file: its bytes once more. They throw run_error if it has changed since it was opened.
  std::function<source(byte_counter)> again = {};
};

/// A file, or standard input for "-". Unless it `stays_open`, it is closed with `bytes`, and `again` opens it anew.
input_file open_file(const std::string& path, byte_counter progress, bool stays_open = true);

}  // namespace setjoin::command
