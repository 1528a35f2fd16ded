#include "output/file_copying.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstddef>

#include "output/file_status.hpp"

namespace setjoin::command {
namespace {

/// Blocking them would not do, since an idle thread of the join could take one.
class ignored_interrupts {
 public:
  ignored_interrupts() {
    for (std::size_t i = 0; i < signals.size(); ++i) handlers_[i] = std::signal(signals[i], SIG_IGN);
  }
  ignored_interrupts(const ignored_interrupts&) = delete;
  ignored_interrupts& operator=(const ignored_interrupts&) = delete;
  ~ignored_interrupts() {
    for (std::size_t i = 0; i < signals.size(); ++i) std::signal(signals[i], handlers_[i]);
  }

 private:
  static constexpr std::array signals{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
  std::array<void (*)(int), signals.size()> handlers_{};
};

}  // namespace

bool reserve_space(int from, int to) {
  const auto content = status_of(from);
  if (!content) return false;
  if (::fallocate(to, FALLOC_FL_KEEP_SIZE, 0, content->st_size) == 0) return true;
  return errno != ENOSPC && errno != EDQUOT && errno != EFBIG;  // Not every file system can reserve.
}

bool copy_content(int from, int to) {
  const ignored_interrupts for_now;
  std::array<char, std::size_t{1} << 16> buffer{};
  for (off_t copied = 0;;) {
    const ssize_t got = ::pread(from, buffer.data(), buffer.size(), copied);
    if (got == 0) return ::ftruncate(to, copied) == 0 && (::fsync(to) == 0 || errno == EINVAL);
    const ssize_t written = got < 0 ? got : ::pwrite(to, buffer.data(), static_cast<std::size_t>(got), copied);
    if (written < 0) return false;
    copied += written;
  }
}

}  // namespace setjoin::command
