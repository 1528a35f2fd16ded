// How much memory is left, for the tools that hold a whole result.
#pragma once

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>

namespace setjoin::common {
namespace linux_memory {

inline constexpr std::uint64_t no_limit = std::numeric_limits<std::uint64_t>::max();

/// The number after the word `label` in a file, or with no label its first.
inline std::optional<std::uint64_t> number_in(const std::string& path, const std::string& label = "") {
  std::ifstream file(path);
  for (std::string word; word != label && file >> word;) {
  }
  std::uint64_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

inline std::uint64_t left_in_machine(const std::string& root) {
  constexpr std::uint64_t kibibyte = 1024;
  const std::string report = root + "/proc/meminfo";
  const auto available = number_in(report, "MemAvailable:");
  return available ? (*available + number_in(report, "SwapFree:").value_or(0)) * kibibyte : no_limit;
}

/// What one version of control groups calls things. A machine can have both.
struct cgroup_version {
  const char* file_system;
  const char* controller;  ///< Version 2 has one hierarchy, which names none.
  const char* usual_mount;
  const char* limit_file;
  const char* private_bytes;  ///< In memory.stat, like the next. Cached files are not counted, since they give way.
  const char* shared_bytes;
};

inline constexpr cgroup_version version_1{"cgroup",    "memory",     "/sys/fs/cgroup/memory", "memory.limit_in_bytes",
                                          "total_rss", "total_shmem"};
inline constexpr cgroup_version version_2{"cgroup2", "", "/sys/fs/cgroup", "memory.max", "anon", "shmem"};

inline bool lists(const std::string& with_commas, const std::string& item) {
  return (',' + with_commas + ',').find(',' + item + ',') != std::string::npos;
}

/// The path of this process's group within its hierarchy.
inline std::optional<std::string> own_group(const std::string& root, const cgroup_version& version) {
  std::ifstream file(root + "/proc/self/cgroup");
  for (std::string number, controllers, path;
       std::getline(file, number, ':') && std::getline(file, controllers, ':') && std::getline(file, path);) {
    if (lists(controllers, version.controller)) return path;
  }
  return std::nullopt;
}

struct group_folder {
  std::string mount;
  std::string below;  ///< Empty, or starts with a slash.
};

/// A container often has only its own part of the hierarchy mounted, while its group's path starts at the very top.
inline group_folder folder_of(const std::string& group, const std::string& root, const cgroup_version& version) {
  group_folder found{version.usual_mount, group};
  std::ifstream file(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    std::string skipped, top, mount, file_system, options;
    fields >> skipped >> skipped >> skipped >> top >> mount;
    while (fields >> skipped && skipped != "-") {
    }
    fields >> file_system >> skipped >> options;
    if (file_system != version.file_system || (*version.controller && !lists(options, version.controller))) continue;
    if (top == "/") top.clear();
    if ((group + '/').starts_with(top + '/')) found = {mount, group.substr(top.size())};
  }
  return found;
}

/// Of this process's group and all above it.
inline std::uint64_t left_in_control_groups(const std::string& root, const cgroup_version& version) {
  const auto group = own_group(root, version);
  if (!group) return no_limit;
  auto [mount, below] = folder_of(*group, root, version);
  mount.insert(0, root);

  std::uint64_t left = no_limit;
  for (below += '/'; below.find('/') != std::string::npos;) {
    below.erase(below.rfind('/'));
    const std::string folder = mount + below + '/', usage = folder + "memory.stat";
    // Version 1 also tells of limits on groups above the mount.
    const std::uint64_t most = std::min(number_in(folder + version.limit_file).value_or(no_limit),
                                        number_in(usage, "hierarchical_memory_limit").value_or(no_limit));
    const std::uint64_t used =
        number_in(usage, version.private_bytes).value_or(0) + number_in(usage, version.shared_bytes).value_or(0);
    left = std::min(left, most - std::min(most, used));
  }
  return left;
}

}  // namespace linux_memory

/// The bytes that this process can still take, as far as Linux tells: the least of what the machine and its control
/// groups have left. Past that an allocation would not fail; the process would be killed with no word of why.
/// Tests give as `root` a folder with a proc and a sys of their own.
inline std::uint64_t available_memory(const std::string& root = "") {
  using namespace linux_memory;
  return std::min(
      {left_in_machine(root), left_in_control_groups(root, version_1), left_in_control_groups(root, version_2)});
}

}  // namespace setjoin::common
