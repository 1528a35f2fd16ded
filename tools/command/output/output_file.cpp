#include "output/output_file.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdio>
#include <optional>
#include <system_error>
#include <utility>

#include "errors.hpp"
#include "output/file_copying.hpp"
#include "output/file_status.hpp"
#include "output/terminal_text.hpp"
#include "signals.hpp"

namespace setjoin::command {
namespace {

std::string folder_of(const std::string& path) { return system_file::folder_of(path) + '.'; }

/// A link in /proc stands for a file that some process has open, whatever name it shows.
bool is_in_proc(const std::string& path) {
  struct statfs system{};
  return ::statfs(folder_of(path).c_str(), &system) == 0 && system.f_type == PROC_SUPER_MAGIC;
}

/// Where a symbolic link leads, unless that is by way of /proc.
std::string past_links(std::string path) {
  for (std::string next; !is_in_proc(path) && !(next = system_file::link_target(path)).empty();) path = next;
  return path;
}

/// The number of this process's descriptor, for a path such as /dev/fd/3. It need not be open.
std::optional<int> descriptor_at(const std::string& path) {
  const auto folder = status_of(folder_of(path));
  if (!is_same(folder, status_of("/proc/self/fd")) && !is_same(folder, status_of("/proc/thread-self/fd"))) return {};
  int number = 0;
  const char* const end = path.data() + path.size();
  const auto read = std::from_chars(path.data() + (path.rfind('/') + 1), end, number);
  return read.ec == std::errc{} && read.ptr == end ? std::optional(number) : std::nullopt;
}

bool is_open_for_writing(int descriptor) {
  const int flags = ::fcntl(descriptor, F_GETFL);
  return flags >= 0 && (flags & O_ACCMODE) != O_RDONLY;
}

/// Standard output or error, if it goes to that file. What it has written would be lost if the file were replaced.
std::optional<int> stream_to(const std::optional<file_status>& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    if (is_same(file, status_of(stream)) && is_open_for_writing(stream)) return stream;
  }
  return std::nullopt;
}

bool is_guarded_by_sticky_folder(const std::string& path, const file_status& file) {
  const auto folder = status_of(folder_of(path));
  const uid_t user = ::geteuid();
  return folder && (folder->st_mode & S_ISVTX) != 0 && user != 0 && user != file.st_uid && user != folder->st_uid;
}

}  // namespace

output_file::output_file(const std::string& path, packing packed)
    : name_(path == "-" ? "standard output" : path),
      packer_(packer_for(packed, [this](std::string_view bytes) { write_packed(bytes); })) {
  if (path == "-") {
    open_descriptor(STDOUT_FILENO);
  } else {
    open_path(path);
  }
  if (replacement_) return;
  if (!file_.is_open()) fail();
  const auto opened = status_of(file_.number());
  is_terminal_ = ::isatty(file_.number()) == 1;
  may_reach_terminal_ = is_terminal_ || (opened && (S_ISFIFO(opened->st_mode) || S_ISSOCK(opened->st_mode)));
}

/// The copy shares the descriptor's position, and appends if that does.
void output_file::open_descriptor(int number) {
  if (!is_open_for_writing(number)) fail("Bad file descriptor (it is not open for writing)");
  file_ = file_descriptor(::dup(number));
}

void output_file::open_path(const std::string& path) {
  const std::optional<file_status> old = status_of(path);
  if (!old && (errno != ENOENT || path.empty())) fail();  // A loop of links too.
  const std::string target = past_links(path);

  if (const auto number = descriptor_at(target)) {
    open_descriptor(*number);
  } else if (const auto stream = stream_to(old)) {
    open_descriptor(*stream);
  } else if (old && !S_ISREG(old->st_mode)) {
    file_ = file_descriptor(::open(path.c_str(), O_WRONLY | O_NOCTTY));
  } else if (is_in_proc(target)) {
    file_ = file_descriptor(::open(path.c_str(), O_WRONLY | O_APPEND));
  } else {
    if (old) {
      if (is_guarded_by_sticky_folder(target, *old)) {
        fail("it is another user's file in a sticky folder, and may not be replaced; name another file");
      }
      old_ = file_descriptor(::open(path.c_str(), O_WRONLY));
      if (!old_.is_open()) fail();
    }
    try {
      replacement_.emplace(path, set_unfinished_file);
    } catch (const std::system_error& error) {
      fail(error.code().message() + (old ? " (its folder must take a new file)" : ""));
    }
  }
}

void output_file::write_packed(std::string_view bytes) try {
  if (replacement_) {
    replacement_->write(bytes);
    return trail_.follow_write(replacement_->descriptor(), bytes.size());
  }
  std::string safe;
  if (is_terminal_) {
    wipe_status();
    bytes = safe = safe_for_terminal(bytes);
  }
  while (!bytes.empty()) {
    const ssize_t written = ::write(file_.number(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
} catch (const std::system_error& error) {
  fail(error.code().message());
}

void output_file::finish() {
  if (packer_) std::exchange(packer_, nullptr)->finish();
}

void output_file::commit(update how) try {
  finish();
  if (!replacement_) return;
  const bool keeps_all = replacement_->finish();
  const bool may_overwrite = how == update::keeping_all && is_same(status_of(old_.number()), status_of(name_));
  if (!keeps_all && may_overwrite) return overwrite_old_file();
  try {
    replacement_->put_in_place();
  } catch (const std::system_error&) {
    if (!may_overwrite) throw;
    overwrite_old_file();  // It may be a mount point, as a file that is lent to a container is.
  }
} catch (const std::system_error& error) {
  fail(error.code().message());
}

void output_file::overwrite_old_file() {
  const int source = replacement_->descriptor();
  if (!reserve_space(source, old_.number())) fail();
  // From here on the replacement is the only whole file, so it outlives a failure.
  const std::string result = replacement_->release();
  if (!copy_content(source, old_.number())) fail(system_message().append("; the result is in " + result));
  ::unlink(result.c_str());
}

void output_file::fail() const { fail(system_message()); }

void output_file::fail(const std::string& cause) const { throw run_error("cannot write " + name_ + ": " + cause); }

bool is_same_file(const std::string& first, const std::string& second) {
  const std::optional<file_status> status = status_of(first);
  return is_same(status, status_of(second)) && S_ISREG(status->st_mode);
}

}  // namespace setjoin::command
