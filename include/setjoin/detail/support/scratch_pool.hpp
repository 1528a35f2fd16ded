// Scratch memory for a const object that many threads use.
#pragma once

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace setjoin::detail {

/// Keeps the scratch of finished probes for later ones, so that a probe neither allocates nor clears a counter for
/// every set. It grows to the number of threads that probe at once.
///
/// No call waits long for the lock, since in the child of a fork() its holder may be gone for good.
template <class Scratch>
class scratch_pool {
 public:
  /// Null if there is none to spare.
  std::unique_ptr<Scratch> take() {
    const std::unique_lock lock = try_locking();
    if (!lock || spare_.empty()) return nullptr;
    std::unique_ptr<Scratch> scratch = std::move(spare_.back());
    spare_.pop_back();
    return scratch;
  }

  void give_back(std::unique_ptr<Scratch> scratch) {
    if (const std::unique_lock lock = try_locking()) spare_.push_back(std::move(scratch));
  }

 private:
  std::unique_lock<std::mutex> try_locking() {
    constexpr int most_attempts = 4096;  // Far more than a running thread holds it for.
    std::unique_lock lock(mutex_, std::defer_lock);
    for (int attempt = 0; attempt < most_attempts && !lock.try_lock(); ++attempt) {
    }
    return lock;
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Scratch>> spare_;
};

}  // namespace setjoin::detail
