// How a MapReduce job is asked to run.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string_view>

#include "setjoin/options.hpp"

namespace setjoin::mapreduce {

/// The most reducers that a job may have.
inline constexpr std::size_t max_reducers = 65'536;

/// How a job divides its work among the reducers.
enum class partition : std::uint8_t {
  load,      ///< The paper's: one range of sizes of S for each reducer.
  balanced,  ///< As `load`, but cuts may fall inside a size, so a heavy one takes several reducers.
  hash,      ///< The paper's baseline: all of S on every reducer, and R dealt evenly.
  prefix,    ///< By rare tokens, in five rounds. What it moves does not grow with the reducers.
};

constexpr std::string_view name(partition value) {
  switch (value) {
    case partition::load:
      return "load";
    case partition::balanced:
      return "balanced";
    case partition::hash:
      return "hash";
    case partition::prefix:
      return "prefix";
  }
  return "unknown";
}

/// The members of setjoin::options, and then the job's own.
struct options {
  unsigned threads = 0;  ///< How many reducers run at once. 0 leaves it to OpenMP.
  setjoin::method method = setjoin::method::automatic;
  setjoin::isa isa = setjoin::isa::automatic;
  std::function<bool(double)> progress = nullptr;  ///< Gets the share done; returns false to cancel.
  std::size_t reducers = 0;                        ///< 0 is one for each thread.
  mapreduce::partition partition = mapreduce::partition::balanced;
};

/// For each size, counted in distinct tokens, how many sets have it.
using histogram = std::map<std::size_t, std::uint64_t>;

}  // namespace setjoin::mapreduce

#include "setjoin/detail/support/restore_macros.inl"
