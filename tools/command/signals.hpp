// What has to be undone if a signal ends the run.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace setjoin::command {

/// From now on a fatal signal first tidies up, and then ends the process as it would have.
void tidy_up_on_signals();

/// The file to remove if the run ends early, by a signal or by exit(); empty for none.
void set_unfinished_file(const std::string& path);

/// Likewise: files, and folders after all that is in them. The list must not change until null is set.
void set_unfinished_paths(const std::vector<std::string>* paths);
/// Removes those now.
void remove_unfinished_paths();

/// Puts a short line on the terminal of standard error, in place of the last. It is wiped however the run ends.
void show_status(std::string_view text);
void wipe_status();

}  // namespace setjoin::command
