#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "common/errors.hpp"
#include "common/source.hpp"

namespace setjoin::common {

inline constexpr std::size_t max_line_mebibytes = 64;
/// The longest line, and the longest row of a table, in bytes of UTF-8.
inline constexpr std::size_t max_line_bytes = max_line_mebibytes << 20;

inline std::string line_too_long() {
  return "the line is longer than the limit of " + std::to_string(max_line_mebibytes) +
         " MiB; put each record on a line of its own";
}

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

/// Without byte-order marks at its start.
inline std::string_view without_marks(std::string_view text) {
  while (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  return text;
}

struct line {
  std::string_view text;
  std::string_view ending;  ///< LF, CRLF, CR, or nothing at the end of the file. It lasts for ever.
  std::uint64_t number;     ///< From 1.
  std::size_t marks = 0;    ///< The bytes of the byte-order marks that stood before `text`.

  /// With its marks, which are text within a quoted cell. Only for a line that was not copied since it was read.
  std::string_view as_written() const { return {text.data() - marks, text.size() + marks}; }
};

/// Cuts text into lines. A line that lies within one block is not copied.
class line_reader {
 public:
  explicit line_reader(source text, std::uint64_t first_number = 1)
      : text_(std::move(text)), number_(first_number - 1) {}

  /// The next line, which lasts until the next call.
  std::optional<line> next() {
    ++number_;
    carried_.clear();
    std::size_t end = find_end();
    while (end == block_.size()) {
      carry(end);
      if (!refill()) return carried_.empty() ? std::nullopt : std::optional(finished(carried_, ""));
      end = find_end();
    }
    // Whether a CR is the whole ending may show only in the next block.
    const bool is_cr = block_[end] == '\r';
    const bool needs_next_block = is_cr && end + 1 == block_.size();
    const std::string_view text = carried_.empty() && !needs_next_block ? block_.substr(at_, end - at_) : carry(end);
    at_ = end + 1;
    if (!is_cr) return finished(text, "\n");
    if (needs_next_block) refill_for_next_line();
    if (!block_.substr(at_).starts_with('\n')) return finished(text, "\r");
    ++at_;
    return finished(text, "\r\n");
  }

  /// Of the line being read, or last given.
  std::uint64_t number() const { return number_; }

 private:
  std::size_t find(char byte) const { return std::min(block_.find(byte, at_), block_.size()); }

  /// Each search is remembered, or a file with one kind of ending would be searched through for the other at each line.
  std::size_t find_end() {
    if (next_lf_ < at_) next_lf_ = find('\n');
    if (next_cr_ < at_) next_cr_ = find('\r');
    return std::min(next_lf_, next_cr_);
  }

  std::string_view carry(std::size_t end) {
    if (carried_.size() + (end - at_) > max_line_bytes) throw content_error(line_too_long());
    return carried_.append(block_.substr(at_, end - at_));
  }

  bool refill() {
    block_ = text_();
    at_ = 0;
    next_lf_ = find('\n');
    next_cr_ = find('\r');
    return !block_.empty();
  }

  void refill_for_next_line() {
    ++number_;  // A fault met here lies in the next line.
    refill();
    --number_;
  }

  /// A byte-order mark is dropped from any line, as files that were glued together have one in the middle.
  line finished(std::string_view text, std::string_view ending) const {
    if (text.size() > max_line_bytes) throw content_error(line_too_long());
    return {without_marks(text), ending, number_, text.size() - without_marks(text).size()};
  }

  source text_;
  std::string_view block_;
  std::size_t at_ = 0;
  std::size_t next_lf_ = 0;
  std::size_t next_cr_ = 0;
  std::string carried_;
  std::uint64_t number_;
};

}  // namespace setjoin::common
