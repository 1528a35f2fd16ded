// The OpenMP layer: the only code that depends on whether OpenMP is on.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>

#include "setjoin/detail/support/check_limit.hpp"
#include "setjoin/detail/support/task_runner.hpp"

// One program may link files built with and without OpenMP. Whatever makes a team lives in an inline namespace of this
// name, so that the linker keeps the two builds of it apart.
#ifdef _OPENMP
#include <omp.h>
#define SETJOIN_THREADING with_openmp
#else
#define SETJOIN_THREADING without_openmp
#endif

#if defined(_OPENMP) && (defined(__unix__) || defined(__APPLE__))
#include <pthread.h>
#endif

namespace setjoin::detail {
inline namespace SETJOIN_THREADING {

#if defined(_OPENMP) && (defined(__unix__) || defined(__APPLE__))

inline bool is_forked_child = false;
inline const int fork_watch = ::pthread_atfork(nullptr, nullptr, [] { is_forked_child = true; });

/// Runs `region(workers)`, which opens a parallel region. GCC's OpenMP keeps a pool of threads for each thread that
/// opens one, and after a fork it waits for ever for those of the parent. So a child opens it from a new thread.
inline void open_region(unsigned workers, function_ref<void(unsigned)> region) {
  if (!is_forked_child) return region(workers);
  auto in_parallel = [&] { region(workers); };
  const auto start = [](void* call) -> void* {
    (*static_cast<decltype(in_parallel)*>(call))();
    return nullptr;
  };
  pthread_t opener{};
  if (::pthread_create(&opener, nullptr, start, &in_parallel) != 0) return region(1);
  ::pthread_join(opener, nullptr);
}

#else

inline void open_region(unsigned workers, function_ref<void(unsigned)> region) { region(workers); }

#endif

/// Shares tasks out dynamically among OpenMP threads. It changes none of the caller's OpenMP settings.
class team : public task_runner {
 public:
  /// 0 asks for OpenMP's default. Where OpenMP would grant fewer, as inside a parallel region, the team is smaller.
  explicit team(unsigned threads) : task_runner(granted(threads), &share_out) {}

 private:
  static unsigned granted(unsigned threads) {
    check_limit(threads, max_threads, "threads");
#ifdef _OPENMP
    if (omp_get_active_level() >= omp_get_max_active_levels()) return 1;
    const unsigned wanted = threads > 0 ? threads : static_cast<unsigned>(omp_get_max_threads());
    return std::min({wanted, static_cast<unsigned>(omp_get_thread_limit()), max_threads});
#else
    return 1;
#endif
  }

  static void share_out(unsigned workers, std::size_t count, task body) {
    std::atomic<unsigned> next_worker = 0;
    std::atomic<std::size_t> next_task = 0;
    std::atomic<bool> failed = false;
    std::exception_ptr failure;
    open_region(workers, [&]([[maybe_unused]] unsigned threads) {
#ifdef _OPENMP
#pragma omp parallel num_threads(static_cast<int>(threads))
#endif
      {
        const unsigned worker = next_worker++;
        try {
          for (std::size_t index = next_task++; index < count && !failed; index = next_task++) body(index, worker);
        } catch (...) {
          if (!failed.exchange(true)) failure = std::current_exception();
        }
      }
    });
    if (failure) std::rethrow_exception(failure);
  }
};

}  // namespace SETJOIN_THREADING
}  // namespace setjoin::detail
