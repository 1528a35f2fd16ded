// Where a screen keeps its keys and signatures: in memory, or for setjoin::external also in a scratch file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/detail/text/arena.hpp"

namespace setjoin::detail {

/// All workers may call either member at once. Every `keep` comes before the first `fetch`.
class word_store {
 public:
  explicit word_store(const task_runner& runner) : arenas_(object_array<arena<std::uint64_t>>::of(runner.size())) {}
  word_store(const word_store&) = delete;
  word_store& operator=(const word_store&) = delete;
  virtual ~word_store() = default;

  /// Returns a handle for `fetch`. This class's handles are even.
  virtual std::uint64_t keep(std::span<const std::uint64_t> words, unsigned worker) {
    return reinterpret_cast<std::uintptr_t>(arenas_[worker].keep(words).data());
  }

  /// The words may be copied to `room`, which is the store's to use from one call to the next.
  virtual const std::uint64_t* fetch(std::uint64_t handle, std::size_t /*count*/,
                                     buffer<std::uint64_t>& /*room*/) const {
    return reinterpret_cast<const std::uint64_t*>(static_cast<std::uintptr_t>(handle));  // NOLINT(*-int-to-ptr)
  }

  /// A handle that is no address does no harm.
  SETJOIN_ALWAYS_INLINE static void prefetch_words(std::uint64_t handle) noexcept {
    const auto* const words =
        reinterpret_cast<const void*>(static_cast<std::uintptr_t>(handle));  // NOLINT(*-int-to-ptr)
    prefetch(words);
    prefetch_past(words);
  }

 private:
  object_array<arena<std::uint64_t>> arenas_;
};

}  // namespace setjoin::detail
