#include "input/file_list.hpp"

#include <algorithm>
#include <filesystem>
#include <system_error>

#include "errors.hpp"

namespace setjoin::command {
namespace {

void list_folder(const std::filesystem::path& folder, const std::string& prefix, std::vector<listed_file>& files) {
  for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name.starts_with('_') || name.starts_with('.')) continue;
    if (entry.is_directory()) {
      list_folder(entry.path(), prefix + name + '/', files);
    } else {
      files.push_back({entry.path(), prefix + name});
    }
  }
}

}  // namespace

file_list list_files(std::span<const std::string> paths) try {
  file_list all;
  all.name = paths.size() > 1 ? "the input" : paths.front() == "-" ? "standard input" : paths.front();
  for (const std::string& path : paths) {
    if (path == "-" && paths.size() > 1)
      throw usage_error("standard input cannot be one of several inputs; save it to a file");
    if (std::error_code unknown; path == "-" || !std::filesystem::is_directory(path, unknown)) {
      all.files.push_back({path, std::filesystem::path(path).filename()});
      continue;
    }
    const auto before = static_cast<std::ptrdiff_t>(all.files.size());
    list_folder(path, "", all.files);
    if (std::ssize(all.files) == before) throw run_error("the folder " + path + " has no files to read");
    std::ranges::sort(all.files.begin() + before, all.files.end(), {}, &listed_file::relative);
    all.folders.push_back(path);
  }
  return all;
} catch (const std::filesystem::filesystem_error& error) {
  throw run_error("cannot read " + error.path1().string() + ": " + error.code().message());
}

bool is_within(const std::string& path, const std::string& folder) {
  std::error_code unknown;
  const auto resolved = [&](const std::string& name) {
    return (std::filesystem::weakly_canonical(std::filesystem::absolute(name, unknown), unknown) / "").string();
  };
  const std::string outer = resolved(folder);
  return !outer.empty() && resolved(path).starts_with(outer);
}

}  // namespace setjoin::command
