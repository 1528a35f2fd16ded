// What keeps a screen within a budget of memory. One in memory needs none of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "setjoin/detail/join/screen/key_linker.hpp"

namespace setjoin::detail {

/// Takes over the sets and the shards that are too large for the screen to hold. All workers may call it at once.
class oversize_handler {
 public:
  struct sketch {
    std::size_t size;
    wide_signature signature;      ///< Empty if the set matches nothing. It lasts until the worker's next call.
    std::uint8_t shared_keys = 0;  ///< As sketcher::key_counts has it.
  };

  oversize_handler() = default;
  oversize_handler(const oversize_handler&) = delete;
  oversize_handler& operator=(const oversize_handler&) = delete;
  virtual ~oversize_handler() = default;

  [[nodiscard]] virtual bool takes_set(std::size_t set) const = 0;
  /// Gives a hash for each distinct token of the set, some at a time.
  virtual void read_set(std::size_t set, unsigned worker, word_taker take_hashes) = 0;
  virtual sketch sketch_set(std::size_t set, unsigned worker, const rough_counts& counts, policy_ref policy,
                            word_taker take_keys) = 0;
  /// Called once, after the last set.
  virtual void end_sets() = 0;

  /// Each call of `read_shard` gives all of the shard's `size` entries.
  virtual void link_shard(std::size_t size, function_ref<void(word_taker)> read_shard, buffer<std::uint64_t>& entries,
                          key_linker& linker, disjoint_sets& components) = 0;
};

struct screen_limits {
  std::size_t sampled_tokens = std::size_t{1} << 22;
  std::size_t shards = key_shards::most_shards;                         ///< A power of two.
  std::size_t shard_entries = std::numeric_limits<std::size_t>::max();  ///< A shard with more is oversized.
  oversize_handler* oversize = nullptr;
};

}  // namespace setjoin::detail
