#include "console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "output/terminal_text.hpp"
#include "signals.hpp"

namespace setjoin::command {
namespace {

constexpr double seconds_before_progress = 1;
constexpr double seconds_between_showings = 0.1;
constexpr double seconds_before_estimate = 0.2;

std::string duration_text(double seconds) {
  constexpr double minute = 60;
  constexpr double hour = 60 * minute;
  constexpr double most_hours = 999;
  const auto whole = [](double count) { return std::to_string(std::lround(std::ceil(count))); };
  if (seconds < 2 * minute) return whole(seconds) + " s";
  if (seconds < 2 * hour) return whole(seconds / minute) + " min";
  return whole(std::min(seconds / hour, most_hours)) + " h";
}

/// A job in the background would write over the shell's prompt.
bool is_in_background() {
  const pid_t foreground = ::tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != ::getpgrp();
}

}  // namespace

void print_to_console(std::string_view line) {
  wipe_status();
  std::fprintf(stderr, "%s\n", safe_for_terminal(line).c_str());
}

console::console(bool is_quiet)
    : is_quiet_(is_quiet),
      shows_progress_(!is_quiet && ::isatty(STDERR_FILENO) == 1),
      next_showing_(seconds_before_progress) {}

void console::note(const std::string& remark) const {
  if (!is_quiet_) print_to_console("setjoin: note: " + remark);
}

std::optional<std::size_t> console::terminal_columns() const {
  constexpr std::size_t if_unknown = 120;
  if (is_quiet_ || ::isatty(STDERR_FILENO) != 1) return std::nullopt;
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : if_unknown;
}

void console::start_phase(std::string_view name) {
  phase_ = passes_ == 0 ? "" : "pass " + std::to_string(++pass_) + '/' + std::to_string(passes_) + ": ";
  phase_ += name;
  phase_start_ = seconds();
  next_showing_ = seconds_before_progress;
  progress(0);
}

void console::progress(double share) {
  if (!shows_progress_) return;
  const double now = seconds();
  if (now < next_showing_) return;
  next_showing_ = now + seconds_between_showings;
  if (is_in_background()) return;

  std::string status = "setjoin: " + phase_;
  share = std::min(share, 1.0);
  if (share > 0) status += ' ' + std::to_string(static_cast<int>(100 * share)) + '%';
  if (const double spent = now - phase_start_; share > 0 && spent >= seconds_before_estimate) {
    status += ", " + duration_text(spent * (1 - share) / share) + " left";
  }
  show_status(status);
}

void console::end_progress() {
  shows_progress_ = false;
  wipe_status();
}

double console::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

}  // namespace setjoin::command
