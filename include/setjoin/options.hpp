// How a join is asked to run, and what it reports of the run.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string_view>

#include "setjoin/simd/isa.hpp"

namespace setjoin {

/// The ways to run a join. All give the same pairs.
enum class method : std::uint8_t {
  automatic,  ///< Whichever is estimated to be fastest for the input.
  fvt,        ///< CF-RS-Join/FVT, as published.
  lfvt,       ///< CF-RS-Join/LFVT, as published.
  sliced,     ///< Counts for 512 sets at a time in bit planes. For long sets, low thresholds and large outputs.
  pruned,     ///< Visits only each set's rarest elements. For high thresholds, and short sets over many tokens.
  counted,    ///< The published count, with the frequent elements in bits. For sets that share little.
};

/// The enumerator as it is spelled in code.
[[nodiscard]] constexpr std::string_view name(method which) noexcept {
  switch (which) {
    case method::fvt:
      return "fvt";
    case method::lfvt:
      return "lfvt";
    case method::sliced:
      return "sliced";
    case method::pruned:
      return "pruned";
    case method::counted:
      return "counted";
    case method::automatic:
      break;
  }
  return "automatic";
}

/// The order in which `representatives` visits the sets, with ties by position. Earlier ones are sooner kept.
enum class keep : std::uint8_t {
  first,    ///< By position.
  longest,  ///< By falling size.
  central,  ///< By the falling number of other sets that, as r, match it.
};

// Every member has an initialiser, so that designated initialisers may leave any out without a warning.
struct options {
  /// 0 leaves the number to OpenMP. Without OpenMP there is always one thread.
  unsigned threads = 0;
  setjoin::method method = setjoin::method::automatic;
  /// Forcing one that the CPU lacks throws std::invalid_argument.
  setjoin::isa isa = setjoin::isa::automatic;
  /// Gets the share done, which rises from 0 to 1, and returns false to cancel. It may be called from any of the
  /// join's threads, but never from two at once, nor while the sink runs.
  std::function<bool(double)> progress = nullptr;
};

/// What ran, and how long it took by the wall clock.
struct stats {
  setjoin::method method = setjoin::method::automatic;  ///< The one that ran, so never `automatic`.
  setjoin::isa isa = setjoin::isa::automatic;           ///< Likewise.
  unsigned threads = 0;
  std::uint64_t pairs = 0;
  double prepare_seconds = 0;  ///< Numbering the tokens and ordering the sets.
  double build_seconds = 0;    ///< Choosing the method and building what all threads share.
  double probe_seconds = 0;    ///< Finding the pairs, the sink's time included.
};

/// Thrown by a join whose `progress` callback returned false.
class cancelled : public std::runtime_error {
 public:
  cancelled() : std::runtime_error("setjoin: the join was cancelled") {}
};

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
