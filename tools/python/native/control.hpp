// What a call's worker and the thread that waits for it tell each other.
#pragma once

#include <atomic>
#include <string>
#include <vector>

#include <setjoin/options.hpp>

namespace setjoin::python {

struct control {
  std::atomic<const char*> phase = "reading";
  std::atomic<double> share = 0;  ///< Of the phase.
  std::atomic<bool> is_cancelled = false;
  std::vector<std::string> warnings;  ///< To be read once the work has ended.

  void start(const char* next_phase) {
    report(0);
    phase = next_phase;
  }

  void report(double done) {
    check();
    share.store(done, std::memory_order_relaxed);
  }

  void check() const {
    if (is_cancelled.load(std::memory_order_relaxed)) throw cancelled();
  }
};

}  // namespace setjoin::python
