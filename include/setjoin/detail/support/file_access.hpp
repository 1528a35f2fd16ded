// Giving a new file the owner, the group, the permissions and the ACL of the one that it replaces.
#pragma once

#include <cerrno>
#include <cstddef>
#include <string>
#include <string_view>

#include "setjoin/detail/support/system_file.hpp"

#if defined(__linux__) && __has_include(<sys/xattr.h>)
#include <sys/xattr.h>
#endif

namespace setjoin::detail {

#if defined(__linux__) && __has_include(<sys/xattr.h>)
/// An ACL is one of them. It copies all that it can, and says whether that was all.
inline bool copy_extended_attributes(const path_string& from, int to) {
  constexpr std::size_t most_bytes = 65536;       // Linux's limit, for a value and for the list of names.
  ::fremovexattr(to, "system.posix_acl_access");  // The folder's default.
  std::string names(most_bytes, '\0');
  std::string value(most_bytes, '\0');
  const std::ptrdiff_t names_size = ::listxattr(from.c_str(), names.data(), names.size());
  bool has_all = names_size >= 0 || errno == ENOTSUP;
  for (const char* next = names.data(); next - names.data() < names_size;) {
    const char* const name = next;
    const std::string_view spelled = name;
    next += spelled.size() + 1;
    // These vouch for the old content, or grant it privileges.
    if (spelled == "security.capability" || spelled == "security.ima" || spelled == "security.evm") continue;
    const std::ptrdiff_t size = ::getxattr(from.c_str(), name, value.data(), value.size());
    has_all &= size >= 0 && ::fsetxattr(to, name, value.data(), static_cast<std::size_t>(size), 0) == 0;
  }
  return has_all;
}
#else
inline bool copy_extended_attributes(const path_string& /*from*/, int /*to*/) { return true; }
#endif

/// `to` is private at first, and is at no time open to anyone whom the old file shuts out. It gets all that the system
/// allows, and the result says whether that was all.
inline bool copy_access([[maybe_unused]] const path_string& from, [[maybe_unused]] const system_file::status& old,
                        [[maybe_unused]] const system_file& to) {
#ifdef _WIN32
  return true;
#else
  // The order matters: the permissions are meant for that owner and group, and with an ACL the group's are its mask.
  const bool has_owners = ::fchown(to.descriptor(), old.st_uid, old.st_gid) == 0;
  const bool has_group = has_owners || ::fchown(to.descriptor(), static_cast<uid_t>(-1), old.st_gid) == 0;
  const bool has_attributes = has_group && copy_extended_attributes(from, to.descriptor());
  // Without set-user-ID and set-group-ID, which a write would clear too. Another group gets no more than everyone had.
  const auto mode = static_cast<mode_t>(old.st_mode & (has_group ? 0777U : 0707U | (old.st_mode & 07U) << 3));
  return ::fchmod(to.descriptor(), mode) == 0 && has_owners && has_attributes;
#endif
}

}  // namespace setjoin::detail
