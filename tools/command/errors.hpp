// The wording that messages share.
#pragma once

#include <span>
#include <string>

#include "shared.hpp"

namespace setjoin::command {

/// Names in quotes, with commas between; a very long list is cut.
std::string listed(std::span<const std::string> names);

/// What errno says.
std::string system_message();

}  // namespace setjoin::command
