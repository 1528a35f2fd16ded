// The keys of `same`.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "control.hpp"
#include "read_sides.hpp"
#include "reading.hpp"

namespace setjoin::python {

/// For each row of R and of S, as same_values gives them; none if there are no columns. It runs without the GIL.
std::array<std::vector<std::uint32_t>, 2> same_keys(const sides& given, const reading& how, control& progress);

}  // namespace setjoin::python
