// The one way from a join's threads to the caller's code.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <mutex>

#include "setjoin/options.hpp"

namespace setjoin::detail {

/// Lets one thread at a time into the sink or the progress callback, and none after either has ended the join.
class caller_gate {
 public:
  explicit caller_gate(const std::function<bool(double)>& progress) : progress_(progress) {}

  /// Runs `call`, which returns false to stop the join. This may end the worker's task by an exception, which is for
  /// `run` to catch.
  template <class Call>
  void enter(Call call) {
    const std::lock_guard lock(mutex_);
    pass_through(call);
  }

  /// A worker that finds the gate taken skips its report rather than wait. This too may end its task.
  void report(double share) {
    if (closed_.load(std::memory_order_relaxed)) throw unwind{this};
    if (!progress_ || share < next_report_.load(std::memory_order_relaxed) || share >= 1) return;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock && share >= next_report_.load(std::memory_order_relaxed)) tell_progress(share);
  }

  /// Runs the join's work between reports of 0 and 1, and rethrows whatever the caller's code threw.
  template <class Work>
  void run(Work work) {
    try {
      tell_progress(0);
      work();
      tell_progress(1);
    } catch (const unwind& signal) {
      if (signal.gate != this) throw;  // This join is a part of another.
      if (failure_) std::rethrow_exception(failure_);
    }
  }

 private:
  static constexpr double report_step = 0.0005;

  /// Ends a worker's task once the gate has closed.
  struct unwind {
    const caller_gate* gate;
  };

  template <class Call>
  void pass_through(Call call) {
    try {
      if (!closed_ && call()) return;
    } catch (...) {
      failure_ = std::current_exception();
    }
    closed_ = true;
    throw unwind{this};
  }

  void tell_progress(double share) {
    if (!progress_) return;
    next_report_.store(share + report_step, std::memory_order_relaxed);
    pass_through([&] {
      if (!progress_(share)) throw cancelled();
      return true;
    });
  }

  const std::function<bool(double)>& progress_;
  std::mutex mutex_;
  std::atomic<bool> closed_ = false;
  std::atomic<double> next_report_ = 0;
  std::exception_ptr failure_;
};

}  // namespace setjoin::detail
