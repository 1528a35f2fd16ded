// The command uses what tools/common has without naming its namespace.
#pragma once

#include "common/borrowed.hpp"
#include "common/characters.hpp"
#include "common/errors.hpp"
#include "common/line_reader.hpp"
#include "common/numbers.hpp"
#include "common/quoting.hpp"
#include "common/source.hpp"
#include "common/string_list.hpp"

namespace setjoin::command {

using namespace common;

}  // namespace setjoin::command
