// The entry points (see linkage.hpp) that make an index's core.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "setjoin/detail/index/index_core.hpp"
#include "setjoin/detail/support/linkage.hpp"

namespace setjoin::detail {

/// No set may repeat an id.
SETJOIN_ENGINE std::unique_ptr<index_core> build_core(const task_runner& runner, std::span<const set_view> sets,
                                                      std::size_t universe);
SETJOIN_ENGINE const index_core& empty_core();

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/index/segmented_core.hpp"
#endif
