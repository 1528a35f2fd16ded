// A look at a few rows, for the warnings about how they are read.
#pragma once

#include <string>

#include "column.hpp"
#include "common/token_doubts.hpp"
#include "reading.hpp"

namespace setjoin::python {

struct inspection {
  std::string doubt;  ///< Empty, or what the records look like, and the cure.
  bool has_lists = false;
  token_origin origin;
};

/// It refuses nothing: that is left to the reading of all rows.
inspection inspect(const columns& side, const reading& how);

}  // namespace setjoin::python
