#include "scarce_memory.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdlib>

namespace {

using namespace testing;

#ifdef _WIN32
void* system_allocate(std::size_t size, std::size_t alignment) noexcept { return _aligned_malloc(size, alignment); }
void system_release(void* block) noexcept { _aligned_free(block); }
#else
void* system_allocate(std::size_t size, std::size_t alignment) noexcept {
  void* block = nullptr;
  return posix_memalign(&block, alignment, size) == 0 ? block : nullptr;
}
void system_release(void* block) noexcept { std::free(block); }
#endif

// It lies just before each block.
struct block_head {
  void* start;
  std::size_t size;
};

void* allocate(std::size_t size, std::align_val_t alignment = std::align_val_t{alignof(std::max_align_t)}) noexcept {
  const std::int64_t number = allocations++, failure = first_failure;
  if (number == failure || (failure >= 0 && number > failure && failure_lasts)) return nullptr;
  const std::size_t lead = std::max(static_cast<std::size_t>(alignment), sizeof(block_head));
  char* const start = static_cast<char*>(system_allocate(lead + size, lead));
  if (!start) return nullptr;
  ++live_blocks;
  const std::size_t now = live_bytes += size;
  for (std::size_t peak = peak_bytes; peak < now && !peak_bytes.compare_exchange_weak(peak, now);) continue;
  new (start + lead - sizeof(block_head)) block_head{start, size};
  return start + lead;
}

void* or_throw(void* block) { return block ? block : throw std::bad_alloc(); }

void release(void* block) noexcept {
  if (!block) return;
  const block_head head = static_cast<block_head*>(block)[-1];
  --live_blocks;
  live_bytes -= head.size;
  system_release(head.start);
}

}  // namespace

// The sanitizers define every form, so none can be left to its default of calling another.
// clang-format off
void* operator new(std::size_t n) { return or_throw(allocate(n)); }
void* operator new[](std::size_t n) { return or_throw(allocate(n)); }
void* operator new(std::size_t n, std::align_val_t a) { return or_throw(allocate(n, a)); }
void* operator new[](std::size_t n, std::align_val_t a) { return or_throw(allocate(n, a)); }
void* operator new(std::size_t n, const std::nothrow_t&) noexcept { return allocate(n); }
void* operator new[](std::size_t n, const std::nothrow_t&) noexcept { return allocate(n); }
void operator delete(void* p) noexcept { release(p); }
void operator delete[](void* p) noexcept { release(p); }
void operator delete(void* p, std::size_t) noexcept { release(p); }
void operator delete[](void* p, std::size_t) noexcept { release(p); }
void operator delete(void* p, std::align_val_t) noexcept { release(p); }
void operator delete[](void* p, std::align_val_t) noexcept { release(p); }
void operator delete(void* p, std::size_t, std::align_val_t) noexcept { release(p); }
void operator delete[](void* p, std::size_t, std::align_val_t) noexcept { release(p); }
// clang-format on
