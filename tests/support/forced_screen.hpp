#pragma once

#include <setjoin/detail/join/screen/token_interner.hpp>

namespace testing {

// While it lives, every call that can be screened is, and its hashes keep only so many bits.
class forced_screen {
 public:
  explicit forced_screen(unsigned hash_bits) { setjoin::detail::screen_trial::current() = {true, hash_bits}; }
  forced_screen(const forced_screen&) = delete;
  forced_screen& operator=(const forced_screen&) = delete;
  ~forced_screen() { setjoin::detail::screen_trial::current() = {}; }
};

}  // namespace testing
