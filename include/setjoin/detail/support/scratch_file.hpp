// Bytes that need not fit in memory, in a file that has no name and so never outlives the process.
#pragma once

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/system_file.hpp"

namespace setjoin::detail {

/// The folder for scratch files, with a final slash: `given`, or if that is empty, the system's.
inline path_string scratch_folder(const std::filesystem::path& given = {}) {
  if (!given.empty()) return (given / "").native();
#ifdef _WIN32
  return (std::filesystem::temp_directory_path() / "").native();
#else
  const char* const named = std::getenv("TMPDIR");
  return scratch_folder(named != nullptr && *named != '\0' ? named : "/tmp");
#endif
}

/// The last bytes wait in a buffer, and the file is made only when they overflow that. Every member throws
/// std::system_error.
class scratch_file {
 public:
  /// `folder` is from `scratch_folder`.
  scratch_file(path_string folder, std::size_t buffer_bytes) : folder_(std::move(folder)), most_(buffer_bytes) {}

  [[nodiscard]] std::uint64_t size() const noexcept { return written_ + waiting_.size(); }
  [[nodiscard]] const path_string& folder() const noexcept { return folder_; }

  /// Makes the file now, so that a wrong folder shows before any work is done.
  void open() {
    if (file_.descriptor() >= 0 || file_.create_unnamed(folder_, true)) return;
    for (unsigned attempt = 0;; ++attempt) {
      std::string name = ".setjoin-scratch-";
      name.append(std::to_string(system_file::process_id())).append("-").append(std::to_string(attempt));
      if (file_.create_scratch(path_string(folder_).append(name.begin(), name.end()))) return;
      if (errno != EEXIST) throw_file_error("make a scratch file in ", folder_);
    }
  }

  void append(std::string_view bytes) {
    if (bytes.size() > most_ - waiting_.size()) {
      write({waiting_.data(), waiting_.size()});
      waiting_.clear();
    }
    if (bytes.size() > most_) return write(bytes);
    waiting_.reserve(waiting_.size() + bytes.size() > small_buffer && most_ <= large_buffer
                         ? most_
                         : waiting_.size() + bytes.size());
    waiting_.truncate(std::copy(bytes.begin(), bytes.end(), waiting_.end()));
  }

  template <class Plain>
  void append_values(std::span<const Plain> values) {
    append({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }

  /// Fills `out` from the bytes at `offset`. Several threads may call it at once.
  template <class Plain>
  void read(std::uint64_t offset, std::span<Plain> out) const {
    const std::span bytes(reinterpret_cast<char*>(out.data()), out.size_bytes());
    const auto in_file =
        static_cast<std::size_t>(std::min<std::uint64_t>(written_ - std::min(offset, written_), bytes.size()));
    if (!file_.read(offset, bytes.first(in_file))) throw_file_error("read a scratch file in ", folder_);
    if (in_file < bytes.size())
      std::memcpy(&bytes[in_file], waiting_.data() + (offset + in_file - written_), bytes.size() - in_file);
  }

  /// Later bytes take the place of those that are there.
  void clear() noexcept {
    written_ = 0;
    waiting_.clear();
  }

 private:
  // Between these sizes a buffer takes its full size at once, so that growing does not overshoot it.
  static constexpr std::size_t small_buffer = 1 << 12;
  static constexpr std::size_t large_buffer = 1 << 24;

  void write(std::string_view bytes) {
    open();
    if (!file_.write(written_, bytes)) throw_file_error("write a scratch file in ", folder_);
    written_ += bytes.size();
  }

  path_string folder_;
  std::size_t most_;
  mutable system_file file_;
  std::uint64_t written_ = 0;
  buffer<char> waiting_;
};

}  // namespace setjoin::detail
