// Letting many threads add to one rough_counts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>

#include "setjoin/detail/join/screen/rough_counts.hpp"

namespace setjoin::detail {

/// To wake a thread takes longer than to count a set. So each worker collects sets, and takes the lock once for
/// many.
class shared_counter {
 public:
  shared_counter(rough_counts& counts, unsigned workers)
      : counts_(counts), waiting_(object_array<buffer<std::uint64_t>>::of(workers)) {}

  void add(std::span<const std::uint64_t> hashes, std::size_t set, unsigned worker) {
    constexpr std::size_t most_waiting = 1 << 13;
    buffer<std::uint64_t>& waiting = waiting_[worker];
    const std::size_t words = waiting.size() + 2 + hashes.size();
    if (words > most_waiting) {
      const std::lock_guard lock(mutex_);
      count(waiting);
      return counts_.add(hashes, set);
    }
    waiting.reserve(most_waiting);
    waiting.push_back(set);
    waiting.push_back(hashes.size());
    waiting.truncate(std::copy_n(hashes.data(), hashes.size(), waiting.end()));
  }

  /// Call it once no worker adds any more.
  void finish() noexcept {
    for (buffer<std::uint64_t>& waiting : waiting_) count(waiting);
  }

 private:
  void count(buffer<std::uint64_t>& waiting) noexcept {
    for (const std::uint64_t* next = waiting.data(); next != waiting.end(); next += 2 + next[1])
      counts_.add({next + 2, static_cast<std::size_t>(next[1])}, next[0]);
    waiting.clear();
  }

  rough_counts& counts_;
  object_array<buffer<std::uint64_t>> waiting_;  // For each of a worker's sets: its number, its size and its hashes.
  std::mutex mutex_;
};

}  // namespace setjoin::detail
