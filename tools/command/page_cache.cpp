#include "page_cache.hpp"

#include <fcntl.h>

#include <atomic>

#include "common/available_memory.hpp"

namespace setjoin::command {
namespace {

constexpr std::uint64_t step_bytes = std::uint64_t{8} << 20;

std::atomic<bool> is_cache_scarce = false;

}  // namespace

void expect_input(std::uint64_t bytes) {
  if (bytes > step_bytes && bytes > common::available_memory() / 4) is_cache_scarce = true;
}

void cache_trail::follow_read(int descriptor, std::size_t bytes) {
  if ((passes_step(bytes) || bytes == 0) && is_cache_scarce)
    ::posix_fadvise(descriptor, 0, static_cast<off_t>(passed_), POSIX_FADV_DONTNEED);
}

void cache_trail::follow_write(int descriptor, std::size_t bytes) {
  if (!passes_step(bytes)) return;
  ::sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
  if (is_cache_scarce) ::posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);  // Only what is on the disk goes.
}

bool cache_trail::passes_step(std::size_t bytes) {
  passed_ += bytes;
  return passed_ / step_bytes != (passed_ - bytes) / step_bytes;
}

}  // namespace setjoin::command
