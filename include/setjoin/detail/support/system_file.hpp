// The few calls of the operating system that the library's files need, on POSIX and on Windows.
#pragma once

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "setjoin/detail/support/native_path.hpp"

#ifdef _WIN32
#include <io.h>
#include <process.h>

#include <filesystem>
#include <mutex>
#else
#include <unistd.h>
#endif

namespace setjoin::detail {

/// An open file. A function that fails returns false, or a negative number, and sets errno.
class system_file {
 public:
  system_file() = default;
  system_file(const system_file&) = delete;
  system_file& operator=(const system_file&) = delete;
  ~system_file() { close(); }

#ifdef _WIN32
  using status = struct ::_stat64;

  static std::string shown(const path_string& path) {
    const std::u8string text = std::filesystem::path(path).u8string();
    return {text.begin(), text.end()};
  }
  static path_string folder_of(const path_string& path) { return path.substr(0, path.find_last_of(L"/\\:") + 1); }
  static int process_id() noexcept { return ::_getpid(); }
  static path_string link_target(const path_string& /*path*/) { return {}; }
  static bool status_of(const path_string& path, status& out) noexcept { return ::_wstat64(path.c_str(), &out) == 0; }
  static void remove(const path_string& path) noexcept { ::_wunlink(path.c_str()); }

  /// Gives this file, which is at `from`, the name `to`. Windows renames only a file that is closed.
  bool rename_over(const path_string& from, const path_string& to) {
    if (!close()) return false;
    std::error_code error;
    std::filesystem::rename(from, to, error);
    errno = error.default_error_condition().value();
    return !error;
  }

  bool open(const path_string& path) noexcept {
    return (descriptor_ = ::_wopen(path.c_str(), _O_RDONLY | _O_BINARY | _O_NOINHERIT)) >= 0;
  }
  bool create(const path_string& path, bool /*is_private*/) noexcept {
    descriptor_ = ::_wopen(path.c_str(), _O_RDWR | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
    return descriptor_ >= 0;
  }
  bool create_scratch(const path_string& path) noexcept {
    constexpr int flags = _O_RDWR | _O_CREAT | _O_EXCL | _O_BINARY | _O_NOINHERIT | _O_TEMPORARY;
    return (descriptor_ = ::_wopen(path.c_str(), flags, _S_IREAD | _S_IWRITE)) >= 0;
  }

  static bool create_unnamed(const path_string& /*folder*/, bool /*is_private*/) noexcept { return false; }
  static bool give_name(const path_string& /*path*/) noexcept { return false; }
  bool get_status(status& out) const noexcept { return ::_fstat64(descriptor_, &out) == 0; }
  [[nodiscard]] bool flush() const noexcept { return ::_commit(descriptor_) == 0; }
  bool close() noexcept { return descriptor_ < 0 || ::_close(std::exchange(descriptor_, -1)) == 0; }
#else
  using status = struct ::stat;

  static std::string shown(const path_string& path) { return path; }
  /// With its final slash, or empty for the current folder.
  static path_string folder_of(const path_string& path) { return path.substr(0, path.rfind('/') + 1); }
  static int process_id() noexcept { return ::getpid(); }

  /// Where a symbolic link leads, whether or not anything is there. Empty if `path` is no link.
  static path_string link_target(const path_string& path) {
    constexpr std::size_t longest_path = 4096;
    path_string target(longest_path, '\0');
    const std::ptrdiff_t length = ::readlink(path.c_str(), target.data(), target.size());
    if (length <= 0) return {};
    target.resize(static_cast<std::size_t>(length));
    return target.front() == '/' ? target : folder_of(path) + target;
  }

  static bool status_of(const path_string& path, status& out) noexcept { return ::stat(path.c_str(), &out) == 0; }
  static void remove(const path_string& path) noexcept { ::unlink(path.c_str()); }

  /// Also flushes the folder, so that the new name survives a power cut. Not every file system can.
  static bool rename_over(const path_string& from, const path_string& to) {
    const path_string folder_name = folder_of(to) + ".";
    if (std::rename(from.c_str(), to.c_str()) != 0) return false;
    system_file folder;
    if (folder.open(folder_name)) static_cast<void>(folder.flush());
    return true;
  }

  /// Does not wait for the other end of a pipe.
  bool open(const path_string& path) noexcept {
    return (descriptor_ = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) >= 0;
  }

  /// Fails if the file exists.
  bool create(const path_string& path, bool is_private) noexcept {
    return (descriptor_ = ::open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, is_private ? 0600 : 0666)) >= 0;
  }

  /// The same for a private file that vanishes when it is closed.
  bool create_scratch(const path_string& path) noexcept { return create(path, true) && ::unlink(path.c_str()) == 0; }

  /// Makes a file that vanishes with the process, however that ends, unless it gets a name first. Only Linux can.
  bool create_unnamed([[maybe_unused]] const path_string& folder, [[maybe_unused]] bool is_private) {
#ifdef O_TMPFILE
    descriptor_ = ::open((folder + ".").c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, is_private ? 0600 : 0666);
    if (descriptor_ >= 0 && ::access(link_in_proc().c_str(), F_OK) != 0) close();
#endif
    return descriptor_ >= 0;
  }

  /// For a file that was made without one. Fails if the name is taken.
  [[nodiscard]] bool give_name(const path_string& path) const {
    return ::linkat(AT_FDCWD, link_in_proc().c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
  }

  bool get_status(status& out) const noexcept { return ::fstat(descriptor_, &out) == 0; }

  [[nodiscard]] bool flush() const noexcept {
#ifdef F_FULLFSYNC
    if (::fcntl(descriptor_, F_FULLFSYNC) == 0) return true;  // On macOS, fsync stops at the drive's cache.
#endif
    return ::fsync(descriptor_) == 0 || errno == EINVAL;
  }

  bool close() noexcept { return descriptor_ < 0 || ::close(std::exchange(descriptor_, -1)) == 0; }
#endif

  /// Only a regular file can be read at any offset, or be replaced without harm.
  static bool is_regular(const status& of) noexcept {
    const auto type = of.st_mode & S_IFMT;
    if (type != S_IFREG) errno = type == S_IFDIR ? EISDIR : ESPIPE;
    return type == S_IFREG;
  }

  /// Fills `out`. If the file ends first, it fails with errno 0. Several threads may call it at once.
  bool read(std::uint64_t offset, std::span<char> out) {
    while (!out.empty()) {
      const std::ptrdiff_t count = read_some(offset, out.data(), std::min(out.size(), most_bytes));
      if (count == 0) errno = 0;
      if (count <= 0 && errno != EINTR) return false;
      offset += static_cast<std::uint64_t>(std::max<std::ptrdiff_t>(count, 0));
      out = out.subspan(static_cast<std::size_t>(std::max<std::ptrdiff_t>(count, 0)));
    }
    return true;
  }

  /// Several threads may call it at once.
  bool write(std::uint64_t offset, std::string_view bytes) {
    while (!bytes.empty()) {
      const std::ptrdiff_t count = write_some(offset, bytes.substr(0, most_bytes));
      if (count < 0 && errno != EINTR) return false;
      offset += static_cast<std::uint64_t>(std::max<std::ptrdiff_t>(count, 0));
      bytes.remove_prefix(static_cast<std::size_t>(std::max<std::ptrdiff_t>(count, 0)));
    }
    return true;
  }

  [[nodiscard]] int descriptor() const noexcept { return descriptor_; }

 private:
  static constexpr std::size_t most_bytes = std::size_t{1} << 30;  // In one call of the system.

#ifdef _WIN32
  std::ptrdiff_t read_some(std::uint64_t offset, char* out, std::size_t size) {
    const std::lock_guard lock(position_);
    return seek(offset) ? ::_read(descriptor_, out, static_cast<unsigned>(size)) : -1;
  }
  std::ptrdiff_t write_some(std::uint64_t offset, std::string_view bytes) {
    const std::lock_guard lock(position_);
    return seek(offset) ? ::_write(descriptor_, &bytes.front(), static_cast<unsigned>(bytes.size())) : -1;
  }
  bool seek(std::uint64_t offset) const {
    return ::_lseeki64(descriptor_, static_cast<std::int64_t>(offset), SEEK_SET) >= 0;
  }

  std::mutex position_;
#else
  std::ptrdiff_t read_some(std::uint64_t offset, char* out, std::size_t size) const noexcept {
    return ::pread(descriptor_, out, size, static_cast<off_t>(offset));
  }
  [[nodiscard]] std::ptrdiff_t write_some(std::uint64_t offset, std::string_view bytes) const noexcept {
    return ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
  }
  [[nodiscard]] std::string link_in_proc() const { return "/proc/self/fd/" + std::to_string(descriptor_); }
#endif

  int descriptor_ = -1;
};

/// Throws std::system_error with the cause that errno has.
[[noreturn]] inline void throw_file_error(const char* action, const path_string& path) {
  const int cause = errno;
  std::string message = "setjoin: cannot ";
  message.append(action).append(system_file::shown(path));
  throw std::system_error(cause, std::generic_category(),
                          cause == ESPIPE ? message.append(", which is not a regular file") : message);
}

}  // namespace setjoin::detail
