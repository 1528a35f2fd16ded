// A lock for an index that the child of a fork() finds open, and behind which it finds no half-made change.
#pragma once

#include <mutex>
#include <shared_mutex>

namespace setjoin::python {

class index_lock {
 public:
  index_lock();
  index_lock(const index_lock&) = delete;
  index_lock& operator=(const index_lock&) = delete;
  ~index_lock();

  [[nodiscard]] std::shared_lock<std::shared_mutex> shared() { return std::shared_lock(mutex_); }
  [[nodiscard]] std::unique_lock<std::shared_mutex> exclusive() { return std::unique_lock(mutex_); }

  /// Keeps a fork waiting. Take it within `exclusive`, only while the index changes, and never wait for the GIL then.
  [[nodiscard]] static std::shared_lock<std::shared_mutex> changing();

 private:
  struct registry;
  static registry& all();

  std::shared_mutex mutex_;
};

}  // namespace setjoin::python
