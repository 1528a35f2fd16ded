#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace setjoin::command {

/// Writes a line to standard error, where any line of progress makes way for it. It cannot control a terminal.
void print_to_console(std::string_view line);

/// Tells the user how the run is going. Not for two threads at once.
class console {
 public:
  explicit console(bool is_quiet);

  void note(const std::string& remark) const;

  /// Nothing if standard error is no terminal, or the user wants quiet.
  std::optional<std::size_t> terminal_columns() const;

  /// From now on each phase is shown as one of so many passes.
  void count_passes(unsigned passes) {
    passes_ = passes;
    pass_ = 0;
  }
  void start_phase(std::string_view name);

  /// Shows the share of the phase that is done and the time left, once the run is a second old, on a terminal only.
  void progress(double share);

  bool shows_progress() const { return shows_progress_; }
  void end_progress();

  /// Since the run began.
  double seconds() const;

 private:
  bool is_quiet_;
  bool shows_progress_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  unsigned passes_ = 0;
  unsigned pass_ = 0;
  std::string phase_;
  double phase_start_ = 0;
  double next_showing_;
};

}  // namespace setjoin::command
