// Scratch memory for a const object that many threads use.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace setjoin::detail {

/// Keeps the scratch of finished probes for later ones, so that a probe neither allocates nor clears a counter for
/// every set. It grows to the number of threads that probe at once.
///
/// No call waits long for a lock, since in the child of a fork() its holder may be gone for good.
template <class Scratch>
class scratch_pool {
 public:
  /// Calls `use` with scratch that no other call has, and that is dropped if `use` throws. New scratch is made from
  /// `arguments`.
  template <class Use, class... Arguments>
  void lend(Use use, Arguments... arguments) {
    // A thread that has the object to itself pays for no lock.
    const bool is_first = !first_is_taken_.exchange(true, std::memory_order_acquire);
    const std::unique_ptr<std::atomic<bool>, release> taken(is_first ? &first_is_taken_ : nullptr);
    std::unique_ptr<Scratch> scratch = is_first ? std::move(first_) : take_spare();
    if (!scratch) scratch = std::make_unique<Scratch>(arguments...);
    use(*scratch);
    if (is_first) {
      first_ = std::move(scratch);
    } else if (const std::unique_lock lock = try_locking()) {
      spare_.push_back(std::move(scratch));
    }
  }

 private:
  struct release {
    void operator()(std::atomic<bool>* flag) const noexcept { flag->store(false, std::memory_order_release); }
  };

  std::unique_ptr<Scratch> take_spare() {
    const std::unique_lock lock = try_locking();
    if (!lock || spare_.empty()) return nullptr;
    std::unique_ptr<Scratch> scratch = std::move(spare_.back());
    spare_.pop_back();
    return scratch;
  }

  std::unique_lock<std::mutex> try_locking() {
    constexpr int most_attempts = 4096;  // Far longer than a running thread holds it for.
    std::unique_lock lock(mutex_, std::defer_lock);
    for (int attempt = 0; attempt < most_attempts && !lock.try_lock(); ++attempt) {
    }
    return lock;
  }

  std::atomic<bool> first_is_taken_ = false;
  std::unique_ptr<Scratch> first_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Scratch>> spare_;
};

}  // namespace setjoin::detail
