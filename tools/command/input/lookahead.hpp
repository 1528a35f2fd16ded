// Looking at the start of a text before it is read.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <exception>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "shared.hpp"

namespace setjoin::command {

/// A header is looked for within this many lines, and a format is judged by them.
inline constexpr std::size_t sample_lines = 50;

class lookahead {
 public:
  /// If it would have to hold more than `affordable_bytes`, it throws over_budget.
  explicit lookahead(source text, std::size_t affordable_bytes = std::numeric_limits<std::size_t>::max())
      : text_(std::move(text)), affordable_bytes_(affordable_bytes) {}

  /// Some tens of thousands of bytes, or all if there are fewer, without a byte-order mark or white space before them.
  /// A fault in the text ends them, and is thrown when reading gets there.
  std::string_view start();
  bool start_is_all() const { return is_at_end_ && seen_.size() <= start_bytes; }

  /// Up to `sample_lines`, from the first that is not blank, and two at the least if there are. Throws a fault among
  /// them, with its line.
  std::span<const line> first_lines();

  /// The text after so many lines, which were among those looked at, in blocks of at most `most_bytes`. Call it once.
  source rest(std::uint64_t skipped_lines, std::size_t most_bytes);

 private:
  static constexpr std::size_t start_bytes = 64 << 10;

  bool see_more();

  source text_;
  std::size_t affordable_bytes_;
  std::string seen_;
  std::exception_ptr fault_;
  bool is_at_end_ = false;
  std::deque<std::string> line_texts_;
  std::vector<line> lines_;
};

}  // namespace setjoin::command
