// Hints to the system's cache of files, for those that are read or written from start to end. None changes any data.
#pragma once

#include <cstddef>
#include <cstdint>

namespace setjoin::command {

/// Tells the size of an input. If it would not fit in the cache together with its scratch files and its output, inputs
/// and outputs are from then on dropped from there once they are passed. That leaves room for the scratch files, which
/// are read at random.
void expect_input(std::uint64_t bytes);

/// Follows one open file.
class cache_trail {
 public:
  /// `bytes` more were read. At the file's end that is 0.
  void follow_read(int descriptor, std::size_t bytes);
  /// Also starts the bytes on their way to the disk, so that the final flush has little to wait for.
  void follow_write(int descriptor, std::size_t bytes);

 private:
  bool passes_step(std::size_t bytes);

  std::uint64_t passed_ = 0;
};

}  // namespace setjoin::command
