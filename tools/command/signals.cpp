#include "signals.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <climits>
#include <csignal>
#include <cstdlib>

namespace setjoin::command {
namespace {

// A handler may touch nothing that allocates or locks.
std::array<char, PATH_MAX + 1> unfinished_path{};
std::atomic<bool> has_unfinished_file = false;
std::atomic<const std::vector<std::string>*> unfinished_paths = nullptr;
std::atomic<bool> is_status_shown = false;

/// With blanks and carriage returns alone, which any terminal knows.
void overwrite_line(std::string_view text) {
  constexpr std::size_t width = 48;
  std::array<char, width + 2> line{};
  line.fill(' ');
  line.front() = line.back() = '\r';
  text.copy(&line[1], width);
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line.data(), line.size());
}

void tidy_up() {
  if (has_unfinished_file) ::unlink(unfinished_path.data());
  remove_unfinished_paths();
  wipe_status();
}

void tidy_up_and_end(int number) {
  tidy_up();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void tidy_up_on_signals() {
  for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGABRT}) {
    const bool was_ignored = std::signal(number, tidy_up_and_end) == SIG_IGN;  // As under nohup.
    if (was_ignored) std::signal(number, SIG_IGN);
  }
  std::signal(SIGPIPE, tidy_up_and_end);  // Even if it was ignored: a closed pipe ends the run quietly.
  std::signal(SIGXFSZ, SIG_IGN);          // The write fails instead, and is reported.
  std::atexit(tidy_up);                   // OpenMP exits if it cannot start a thread.
}

void set_unfinished_file(const std::string& path) {
  has_unfinished_file = false;
  unfinished_path[path.copy(unfinished_path.data(), PATH_MAX)] = '\0';
  has_unfinished_file = !path.empty();
}

void set_unfinished_paths(const std::vector<std::string>* paths) { unfinished_paths = paths; }

/// Another thread may add a file meanwhile, so it tries until the last folder is gone.
void remove_unfinished_paths() {
  constexpr int most_tries = 8;
  const std::vector<std::string>* const paths = unfinished_paths;
  for (int tried = 0; paths != nullptr && tried < most_tries && ::access(paths->back().c_str(), F_OK) == 0; ++tried) {
    for (const std::string& path : *paths) {
      if (::unlink(path.c_str()) != 0) ::rmdir(path.c_str());
    }
  }
}

void show_status(std::string_view text) {
  is_status_shown = true;
  overwrite_line(text);
}

void wipe_status() {
  if (is_status_shown.exchange(false)) overwrite_line("");
}

}  // namespace setjoin::command
