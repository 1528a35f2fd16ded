// A stream of bytes, a block at a time.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

namespace setjoin::common {

/// Gives the next block, which lasts until the next call, or an empty one at the end and ever after. A source that
/// meets a fault first gives all that came before it, so that whoever counts lines knows where it is.
using source = std::function<std::string_view()>;

/// Small enough to stay in a core's cache while it is worked on. Every block of a file but the last is full.
inline constexpr std::size_t block_bytes = std::size_t{256} << 10;

}  // namespace setjoin::common
