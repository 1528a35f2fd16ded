// Giving a file new content in place, which keeps all else about it. The arguments are descriptors of regular files.
#pragma once

namespace setjoin::command {

/// Sets aside the space that copy_content needs, and changes no content. If it returns false, errno says why.
bool reserve_space(int from, int to);

/// Overwrites `to`, and ignores interrupts meanwhile. If it returns false, errno says why.
bool copy_content(int from, int to);

}  // namespace setjoin::command
