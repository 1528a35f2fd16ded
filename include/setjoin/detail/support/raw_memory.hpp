// The memory behind the engine's arrays.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <new>
#include <utility>

#include "setjoin/detail/support/compiler.hpp"

#if defined(__linux__) && __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace setjoin::detail {

/// Uninitialised bytes that start on a cache line, and a count of the items in them.
///
/// All that depends on no item type is here, once. An instance of std::vector for each of the engine's types doubled
/// the time to compile a join.
class raw_memory {
 public:
  raw_memory() = default;
  // Out of line, as the engine's larger structures have dozens of arrays each.
  SETJOIN_NEVER_INLINE raw_memory(raw_memory&& other) noexcept { swap(other); }
  SETJOIN_NEVER_INLINE raw_memory& operator=(raw_memory&& other) noexcept {
    raw_memory(std::move(other)).swap(*this);
    return *this;
  }
  raw_memory(const raw_memory&) = delete;
  raw_memory& operator=(const raw_memory&) = delete;
  ~raw_memory() { release(); }

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
  [[nodiscard]] std::size_t size_in_bytes() const noexcept { return bytes_; }

 protected:
  [[nodiscard]] void* start() const noexcept { return start_; }
  void set_size(std::size_t size) noexcept { size_ = size; }

  /// Makes room for `bytes`, and keeps the first `kept` of those that are there.
  void make_room(std::size_t bytes, std::size_t kept) {
    if (bytes > bytes_) grow(bytes, kept);
  }

 private:
  static constexpr std::size_t huge_page = std::size_t{2} << 20;

  static std::align_val_t alignment_for(std::size_t bytes) noexcept {
    return std::align_val_t{bytes >= huge_page ? huge_page : cache_line};
  }

  /// Faulting in small pages can cost as much as an easy join, so a large block asks for huge ones.
  SETJOIN_NEVER_INLINE void grow(std::size_t wanted, std::size_t kept) {
    std::size_t bytes = std::max({wanted, bytes_ + bytes_ / 2, cache_line});
    if (bytes % huge_page >= huge_page / 2) bytes += huge_page - bytes % huge_page;
    if (kept == 0) *this = {};
    void* const fresh = ::operator new(bytes, alignment_for(bytes));
#if defined(__linux__) && defined(MADV_HUGEPAGE)
    if (bytes >= huge_page) ::madvise(fresh, bytes, MADV_HUGEPAGE);  // Only a hint: a refusal changes nothing.
#endif
    if (kept > 0) std::memcpy(fresh, start_, kept);
    release();
    start_ = fresh;
    bytes_ = bytes;
  }

  SETJOIN_NEVER_INLINE void release() noexcept { ::operator delete(start_, alignment_for(bytes_)); }

  void swap(raw_memory& other) noexcept {
    std::swap(start_, other.start_);
    std::swap(bytes_, other.bytes_);
    std::swap(size_, other.size_);
  }

  void* start_ = nullptr;
  std::size_t bytes_ = 0;
  std::size_t size_ = 0;
};

}  // namespace setjoin::detail
