// The module uses what tools/common has without naming its namespace.
#pragma once

#include "common/borrowed.hpp"

namespace setjoin::python {

using namespace common;

}  // namespace setjoin::python
