// How a run shares out the bytes of --memory, and what it says if they are too few.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <setjoin/external/options.hpp>

#include "command_call.hpp"
#include "console.hpp"

namespace setjoin::command {

/// Reading, the library and writing come one after another, and each gets nearly all of the memory. A run that streams
/// without --memory has a budget too, which only keeps several long records from being read at once.
class budget {
 public:
  explicit budget(const command_call& call);

  /// Runs `work`. If the budget is or proves too small, it throws usage_error with a size that would do.
  void guard(console& user, const std::function<void()>& work);

  /// Counts all that the process has taken so far as taken for good.
  void settle();

  bool is_strict() const { return call_.memory.has_value(); }
  unsigned threads() const;
  int zstd_window_bits() const;
  /// For the chunks that are being read, when so many records have been.
  std::size_t for_reading(std::size_t records) const { return for_reading(memory_, records); }
  /// For pairs that wait to be sorted.
  std::size_t for_pairs() const { return for_pairs(memory_); }
  external::options for_library(console& user) const;
  /// How many files may be copied at once.
  unsigned writers(std::size_t longest_record, std::size_t records) const;

 private:
  struct input_extent {
    std::size_t records = 0;
    std::size_t reading_bytes = 0;  ///< For the most demanding record.
  };

  std::size_t for_reading(std::size_t memory, std::size_t records) const;
  std::size_t for_pairs(std::size_t memory) const;
  std::size_t for_library(std::size_t memory) const;
  std::size_t unreserved(std::size_t memory) const;
  bool suffices(std::size_t memory, input_extent extent, std::size_t library_needs) const;
  std::optional<input_extent> measure_inputs(console& user) const;
  [[noreturn]] void refuse(console& user, std::size_t library_needs) const;

  const command_call& call_;
  std::size_t memory_;
  std::size_t reserved_;
  std::size_t zstd_window_ = 0;
  bool uses_library_;
};

}  // namespace setjoin::command
