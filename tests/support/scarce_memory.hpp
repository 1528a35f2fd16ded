// Counts allocations on all threads, and fails chosen ones. Linking it replaces the global operator new, so tests that
// use it make a program of their own.
#pragma once

#include <atomic>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <new>

namespace testing {

inline std::atomic<std::int64_t> live_blocks = 0;
inline std::atomic<std::size_t> live_bytes = 0;
inline std::atomic<std::size_t> peak_bytes = 0;  // the highest value of `live_bytes` since this was last set
inline std::atomic<std::int64_t> allocations = 0;
inline std::atomic<std::int64_t> first_failure = -1;  // the value of `allocations` at which one fails
inline std::atomic<bool> failure_lasts = false;       // whether all later ones fail too

// Each failure must reach the caller as std::bad_alloc or be made good, and must leak nothing.
template <class Call>
void fail_each_allocation(const Call& call) {
  constexpr std::int64_t most_trials = 150;
  const auto expected = call();
  allocations = 0;
  call();
  const std::int64_t total = allocations;
  int refusals = 0, wrong_answers = 0;
  const std::int64_t blocks_before = live_blocks;
  for (std::int64_t failure = 0; failure < total; failure += 1 + total / most_trials) {
    allocations = 0;
    first_failure = failure;
    try {
      if (call() != expected) ++wrong_answers;
    } catch (const std::bad_alloc&) {
      ++refusals;
    }
    first_failure = -1;
  }
  const std::int64_t leaked = live_blocks - blocks_before;
  CHECK(leaked == 0);
  CHECK(refusals > 0);
  CHECK(wrong_answers == 0);
  CHECK(call() == expected);
}

}  // namespace testing
