// The library's way to replace a file.
#pragma once

#include <setjoin/detail/support/replacement_file.hpp>

namespace setjoin::common {

using detail::replacement_file;
using detail::system_file;

}  // namespace setjoin::common
