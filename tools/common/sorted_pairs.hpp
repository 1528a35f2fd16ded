// A join's pairs in their order, within the memory that there is.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <setjoin/detail/support/pair_sorter.hpp>

#include "common/available_memory.hpp"
#include "common/borrowed.hpp"

namespace setjoin::common {

using detail::packed_match;

/// So few pairs are not worth asking the system about its memory.
inline constexpr std::size_t few_pairs = 1 << 18;

/// A tenth is left for the rest of the program.
inline std::uint64_t room_for_pairs(std::size_t bytes_each) { return available_memory() / 10 * 9 / bytes_each; }

/// The library's own sorted result takes more bytes, and cannot stop short of the machine's memory.
template <class Pair>
class sorted_pairs : public detail::pair_sorter<Pair> {
 public:
  /// `bytes_each` counts what the caller will make of a pair too.
  sorted_pairs(const task_runner& runner, std::size_t r_count, std::size_t bytes_each = sizeof(Pair))
      : detail::pair_sorter<Pair>(runner, r_count), bytes_each_(bytes_each) {}

  /// For one thread at a time. Linux would rather kill a process than refuse it memory, so this throws std::bad_alloc
  /// in time.
  void add(Pair pair) {
    if (size_ == few_pairs) most_ = room_for_pairs(bytes_each_);
    if (size_ > most_) throw std::bad_alloc();
    detail::pair_sorter<Pair>::add(pair);
    ++size_;
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_; }

 private:
  std::size_t bytes_each_;
  std::size_t size_ = 0;
  std::uint64_t most_ = few_pairs;
};

}  // namespace setjoin::common
