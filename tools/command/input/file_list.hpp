// The files that the paths of one side of a call stand for.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace setjoin::command {

struct listed_file {
  std::string path;
  std::string relative;  ///< Its path within the folder that was named, or else its own name.
};

struct file_list {
  std::vector<listed_file> files;  ///< One at the least.
  std::vector<std::string> folders;
  std::string name;  ///< For messages.

  [[nodiscard]] bool is_one_file() const { return files.size() == 1 && folders.empty(); }
};

/// A folder is its files, nested ones too, in the order of their paths, without names that start with _ or a dot.
/// Throws run_error or usage_error.
file_list list_files(std::span<const std::string> paths);

/// Whether `path` is `folder` or lies within it, past any links. Neither need exist.
bool is_within(const std::string& path, const std::string& folder);

}  // namespace setjoin::command
