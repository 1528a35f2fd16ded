// How the engine asks for work to be shared out, without knowing of threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/function_ref.hpp"

namespace setjoin::detail {

constexpr std::size_t divide_up(std::size_t count, std::size_t unit) noexcept { return (count + unit - 1) / unit; }

/// Fewer simple steps than this are not worth a task: waking the other threads would take as long.
inline constexpr std::size_t steps_per_task = 32768;

/// The items from 0 to `items`, cut into `count` stretches of about equal length.
struct chunking {
  std::size_t items = 0;
  std::size_t count = 1;

  [[nodiscard]] std::size_t first(std::size_t chunk) const noexcept { return items * chunk / count; }
  [[nodiscard]] std::size_t end(std::size_t chunk) const noexcept { return first(chunk + 1); }

  /// An item of a stretch that is not empty, for a sample. It looks random, but is always the same.
  [[nodiscard]] std::size_t draw(std::size_t chunk) const noexcept {
    constexpr std::uint64_t golden_ratio = 0x9e37'79b9'7f4a'7c15;
    return first(chunk) + static_cast<std::size_t>(((chunk + 1) * golden_ratio >> 24) % (end(chunk) - first(chunk)));
  }
};

/// Runs tasks on the calling thread. A `team` is a task_runner that runs them on several.
class task_runner {
 public:
  using task = function_ref<void(std::size_t index, unsigned worker)>;

  task_runner() = default;

  /// The number of workers. No two tasks run at once under one worker number.
  [[nodiscard]] unsigned size() const noexcept { return size_; }

  /// The same with no more than so many workers, and with one at the least.
  [[nodiscard]] task_runner at_most(std::size_t workers) const noexcept {
    return {static_cast<unsigned>(std::clamp<std::size_t>(workers, 1, size_)), share_out_};
  }

  /// Runs the tasks from 0 to `count`, started in that order. The first exception stops the rest and is rethrown.
  SETJOIN_NEVER_INLINE void for_each(std::size_t count, task body) const {
    if (size_ > 1 && count > 1) {
      share_out_(size_, count, body);
      return;
    }
    for (std::size_t index = 0; index < count; ++index) body(index, 0);
  }

  /// Enough chunks to even out the workers' loads, but none much shorter than `grain`.
  [[nodiscard]] chunking chunks(std::size_t items, std::size_t grain) const noexcept {
    constexpr std::size_t chunks_per_worker = 8;
    return {items, size_ == 1 ? 1 : std::clamp<std::size_t>(items / grain, 1, size_ * chunks_per_worker)};
  }

  /// Runs `body(first, end)` on stretches that together cover the items.
  SETJOIN_NEVER_INLINE void for_each_stretch(std::size_t items, std::size_t grain,
                                             function_ref<void(std::size_t, std::size_t)> body) const {
    const chunking cut = chunks(items, grain);
    for_each(cut.count, [&](std::size_t chunk, unsigned /*worker*/) { body(cut.first(chunk), cut.end(chunk)); });
  }

  /// Has each worker touch its own part of fresh memory, before all of them scatter into all of it. Two threads that
  /// fault on one huge page both clear a page for it.
  void fault_in(std::uint32_t* words, std::size_t count) const {
    constexpr std::size_t page = 1024;
    constexpr std::size_t huge_page = 512 * page;
    if (size_ == 1 || count < 2 * huge_page) return;
    for_each(divide_up(count, huge_page), [&](std::size_t part, unsigned /*worker*/) {
      for (std::size_t at = part * huge_page; at < std::min(count, (part + 1) * huge_page); at += page) words[at] = 0;
    });
  }

 protected:
  using sharing = void (*)(unsigned workers, std::size_t count, task body);
  task_runner(unsigned size, sharing share_out) : size_(size), share_out_(share_out) {}

 private:
  unsigned size_ = 1;
  sharing share_out_ = nullptr;
};

/// One scratch object for each worker, made by that worker when it first asks.
template <class Scratch>
class per_worker {
 public:
  explicit per_worker(const task_runner& runner) : slots_(runner.size(), nullptr) {}
  per_worker(const per_worker&) = delete;
  per_worker& operator=(const per_worker&) = delete;
  ~per_worker() {
    for (void* slot : slots_) delete static_cast<Scratch*>(slot);
  }

  template <class... Arguments>
  Scratch& get(unsigned worker, Arguments&... arguments) {
    if (slots_[worker] == nullptr) slots_[worker] = new Scratch(arguments...);
    return *static_cast<Scratch*>(slots_[worker]);
  }

  /// Null if the worker never asked.
  [[nodiscard]] const Scratch* find(unsigned worker) const noexcept { return static_cast<Scratch*>(slots_[worker]); }

 private:
  buffer<void*> slots_;
};

}  // namespace setjoin::detail
