// The one way to replace a file, for the library and the command. A failure at any moment leaves the old file whole.
#pragma once

#include <cerrno>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "setjoin/detail/support/file_access.hpp"
#include "setjoin/detail/support/system_file.hpp"

namespace setjoin::detail {

/// A new file beside its target, whose place it takes only once it is whole and on the disk. Otherwise it is removed.
/// If the target is a symbolic link, the file that it leads to is replaced, or made.
///
/// On Linux the new file has no name until it is finished, so a kill leaves it behind only in the moment between
/// `finish` and `put_in_place`. Every member throws std::system_error.
class replacement_file {
 public:
  /// Is told the file's own name before it gets one, and an empty one afterwards, so that a signal can remove it.
  using name_watcher = void (*)(const path_string&);

  explicit replacement_file(const path_string& path, name_watcher watch = nullptr)
      : path_(path), target_(path), watch_(watch) {
    system_file::status old{};
    is_private_ = system_file::status_of(path, old);
    check(is_private_ ? system_file::is_regular(old) : errno == ENOENT && !path.empty());  // A loop of links fails.
    for (path_string next; !(next = system_file::link_target(target_)).empty();) target_ = next;
    is_unnamed_ = file_.create_unnamed(system_file::folder_of(target_), is_private_);
    if (!is_unnamed_) take_name();
  }

  replacement_file(const replacement_file&) = delete;
  replacement_file& operator=(const replacement_file&) = delete;

  ~replacement_file() {
    file_.close();
    if (!own_path_.empty()) system_file::remove(own_path_);
    release();
  }

  void write(std::string_view bytes) {
    check(file_.write(size_, bytes));
    size_ += bytes.size();
  }

  /// Flushes the file, and gives it the access rights of the old one, which may have changed meanwhile. Says whether
  /// it can take that one's place with nothing lost: no owner, no attribute and no other hard link.
  bool finish() {
    check(file_.flush());  // Some disks own up to being full only now.
    if (is_unnamed_) take_name();
    system_file::status old{};
    return !system_file::status_of(target_, old) || (copy_access(target_, old, file_) && old.st_nlink == 1);
  }

  /// After `finish`.
  void put_in_place() {
    check(file_.rename_over(own_path_, target_));
    release();
  }

  /// After `finish`: leaves the file under its own name, and returns that.
  path_string release() noexcept {
    if (watch_ != nullptr) watch_({});
    return std::exchange(own_path_, {});
  }

  [[nodiscard]] int descriptor() const noexcept { return file_.descriptor(); }

 private:
  void take_name() {
    for (unsigned attempt = 0; own_path_.empty(); ++attempt) {
      std::string name = ".setjoin-";
      name.append(std::to_string(system_file::process_id())).append("-").append(std::to_string(attempt));
      path_string path = system_file::folder_of(target_).append(name.begin(), name.end());
      if (system_file::status taken{}; system_file::status_of(path, taken)) continue;
      if (watch_ != nullptr) watch_(path);
      if (is_unnamed_ ? file_.give_name(path) : file_.create(path, is_private_)) own_path_ = std::move(path);
      check(!own_path_.empty() || errno == EEXIST);
    }
  }

  void check(bool succeeded) const {
    if (!succeeded) throw_file_error("save ", path_);
  }

  path_string path_;
  path_string target_;
  path_string own_path_;
  name_watcher watch_;
  system_file file_;
  std::uint64_t size_ = 0;
  bool is_private_ = false;
  bool is_unnamed_ = false;
};

}  // namespace setjoin::detail
