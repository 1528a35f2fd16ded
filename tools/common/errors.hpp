// What can go wrong in a tool.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace setjoin::common {

/// A wrong call: exit status 2.
struct usage_error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A fault of a file or of the machine: exit status 1.
struct run_error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A fault in a file, found by code that knows neither its name nor the line. Whoever reads the lines adds both.
struct content_error : std::runtime_error {
  explicit content_error(const std::string& message, std::uint64_t at_line = 0)
      : std::runtime_error(message), line(at_line) {}

  std::uint64_t line;  ///< 0 for the line being read.
};

}  // namespace setjoin::common
