// Finding sets that repeat another byte for byte, which so need no sketch of their own.
#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "setjoin/detail/sets/dictionary.hpp"
#include "setjoin/detail/sets/token_source.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

/// It reads only a few bytes of a set that is no copy, and may miss a copy. All threads may use it at once.
class copy_finder {
 public:
  explicit copy_finder(const token_source& source)
      : source_(source), slots_(object_array<slot>::of(source.is_in_memory ? 2 * source.count() : 0)) {}

  /// Starts loading what `original_of` will need.
  SETJOIN_ALWAYS_INLINE void expect(std::size_t set) const {
    const std::string_view bytes = source_.bytes_of(set);
    if (bytes.size() >= 8) prefetch(slots_.data() + slot_of(hash_of(set, bytes)));
  }

  /// A set of the same side that was given before and has the same bytes, or else this one.
  std::size_t original_of(std::size_t set) {
    constexpr std::size_t most_probes = 4;
    const std::string_view bytes = source_.bytes_of(set);
    if (bytes.size() < 8) return set;
    const bool is_in_r = set < source_.counts[0];
    const std::uint64_t hash = hash_of(set, bytes);
    const std::uint64_t entry = (hash << 32) | (set + 1);
    for (std::size_t at = slot_of(hash), probe = 0; probe < most_probes && at < slots_.size(); ++at, ++probe) {
      const std::uint64_t found = slots_[at].load(std::memory_order_relaxed);
      if (found == 0) {
        // Another thread may overwrite it. To miss a copy so costs less than a locked exchange for every set.
        slots_[at].store(entry, std::memory_order_relaxed);
        break;
      }
      const std::size_t other = static_cast<std::uint32_t>(found) - 1;
      if ((found ^ entry) >> 32 == 0 && (other < source_.counts[0]) == is_in_r && source_.bytes_of(other) == bytes)
        return other;
    }
    return set;
  }

 private:
  using slot = std::atomic<std::uint64_t>;  // Half of a hash, and one more than a set.

  [[nodiscard]] std::uint64_t hash_of(std::size_t set, std::string_view bytes) const noexcept {
    std::uint64_t hash = 2 * bytes.size() + (set < source_.counts[0] ? 0 : 1);
    for (std::size_t part = 0; part < 4; ++part)
      hash = hash_integer(hash + load_bytes(&bytes[(bytes.size() - 8) * part / 3]));
    return hash;
  }

  [[nodiscard]] std::size_t slot_of(std::uint64_t hash) const noexcept { return (hash >> 33) * slots_.size() >> 31; }

  const token_source& source_;
  object_array<slot> slots_;
};

}  // namespace setjoin::detail
