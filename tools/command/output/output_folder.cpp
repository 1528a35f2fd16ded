#include "output/output_folder.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <set>
#include <system_error>
#include <utility>

#include "errors.hpp"
#include "output/file_status.hpp"
#include "signals.hpp"

namespace setjoin::command {
namespace {

/// Raises the limit on open files as far as it may. The rest of the run gets a reserve, or half if the limit is low.
std::int64_t descriptors_to_spare() {
  constexpr rlim_t most = 1 << 20;
  constexpr rlim_t reserve = 512;
  rlimit files{};
  ::getrlimit(RLIMIT_NOFILE, &files);
  const rlimit raised{std::max(std::min(files.rlim_max, most), files.rlim_cur), files.rlim_max};
  const rlim_t limit = std::min(::setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur, most);
  return static_cast<std::int64_t>(limit - std::min(limit / 2, reserve));
}

void flush_folder(const std::string& path) {
  if (system_file folder; folder.open(path)) static_cast<void>(folder.flush());
}

}  // namespace

output_folder::output_folder(std::string path, std::vector<std::string> names)
    : path_(std::move(path)),
      names_(std::move(names)),
      members_(names_.size()),
      spare_descriptors_(descriptors_to_spare()) {
  while (path_.size() > 1 && path_.ends_with('/')) path_.pop_back();
  exists_ = status_of(path_).has_value();
  parent_ = exists_ ? path_ + '/' : system_file::folder_of(path_);
  if (::access((parent_ + '.').c_str(), W_OK | X_OK) != 0)
    throw run_error("cannot write " + path_ + ": " + system_message());
  hidden_ = parent_ + ".setjoin-folder-" + std::to_string(::getpid());
  while (status_of(hidden_)) hidden_ += '_';

  std::set<std::string, std::greater<>> paths{hidden_};  // In this order a folder comes after all that is in it.
  for (const std::string& name : names_) {
    for (std::size_t end = name.size(); end != std::string::npos && end > 0; end = name.rfind('/', end - 1)) {
      paths.insert(hidden_ + '/' + name.substr(0, end));
      const auto old = exists_ ? status_of(path_ + '/' + name.substr(0, end)) : std::nullopt;
      if (old && S_ISDIR(old->st_mode) == (end == name.size()))
        throw run_error("cannot write " + path_ + '/' + name + ": " + path_ + '/' + name.substr(0, end) +
                        " is in the way");
    }
  }
  hidden_paths_.assign(paths.begin(), paths.end());
  set_unfinished_paths(&hidden_paths_);
}

output_folder::~output_folder() {
  remove_unfinished_paths();
  set_unfinished_paths(nullptr);
}

void output_folder::open(std::size_t file) {
  member& mine = members_[file];
  mine.is_unnamed = spare_descriptors_-- > 0 && mine.file.create_unnamed(parent_, false);
  if (!mine.is_unnamed) check(mine.file.create(prepare_hidden(file), false), file);
}

void output_folder::write(std::size_t file, std::string_view bytes) {
  member& mine = members_[file];
  check(mine.file.write(mine.size, bytes), file);
  mine.size += bytes.size();
  mine.trail.follow_write(mine.file.descriptor(), bytes.size());
}

void output_folder::finish(std::size_t file) {
  member& mine = members_[file];
  check(mine.file.flush() && (mine.is_unnamed || mine.file.close()), file);
}

void output_folder::commit() {
  for (std::size_t file = 0; file < members_.size(); ++file) {
    if (members_[file].is_unnamed)
      check(members_[file].file.give_name(prepare_hidden(file)) && members_[file].file.close(), file);
  }
  // The run has succeeded, and an interrupt must not leave only some of the files.
  for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) std::signal(number, SIG_IGN);
  if (exists_) {
    move_files_in();
  } else {
    flush_folder(hidden_);
    if (std::rename(hidden_.c_str(), path_.c_str()) != 0)
      throw run_error("cannot write " + path_ + ": " + system_message());
  }
  flush_folder(parent_ + '.');
}

void output_folder::move_files_in() const {
  for (std::size_t file = 0; file < names_.size(); ++file) {
    const std::string target = path_ + '/' + names_[file];
    std::error_code shows_below;
    std::filesystem::create_directories(system_file::folder_of(target), shows_below);
    check(std::rename((hidden_ + '/' + names_[file]).c_str(), target.c_str()) == 0, file);
  }
}

std::string output_folder::prepare_hidden(std::size_t file) const {
  std::string path = hidden_ + '/' + names_[file];
  std::error_code shows_later;
  std::filesystem::create_directories(system_file::folder_of(path), shows_later);
  return path;
}

void output_folder::check(bool succeeded, std::size_t file) const {
  if (!succeeded) throw run_error("cannot write " + path_ + '/' + names_[file] + ": " + system_message());
}

}  // namespace setjoin::command
