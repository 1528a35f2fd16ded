// A file's name as the operating system takes it.
#pragma once

#include <string>

#ifdef _WIN32
#include <filesystem>
#endif

namespace setjoin::detail {

#ifdef _WIN32
using path_char = wchar_t;

template <class Path>
std::wstring native_path(const Path& path) {
  return std::filesystem::path(path).native();
}
#else
using path_char = char;

/// Takes text or a std::filesystem::path, whose header is slow to compile.
template <class Path>
std::string native_path(const Path& path) {
  return std::string(path);
}
#endif

using path_string = std::basic_string<path_char>;

}  // namespace setjoin::detail
