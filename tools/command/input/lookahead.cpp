#include "input/lookahead.hpp"
#include "input/row_stream.hpp"

#include <algorithm>
#include <utility>

namespace setjoin::command {

bool lookahead::see_more() {
  if (is_at_end_ || fault_) return false;
  if (seen_.size() > affordable_bytes_) throw over_budget();
  try {
    const std::string_view block = text_();
    seen_ += block;
    is_at_end_ = block.empty();
  } catch (const content_error&) {
    fault_ = std::current_exception();
  }
  return !is_at_end_ && !fault_;
}

std::string_view lookahead::start() {
  while (seen_.size() <= start_bytes && see_more()) {
  }
  std::string_view text = without_marks(std::string_view(seen_).substr(0, start_bytes));
  while (!text.empty() && is_ascii_space(text.front())) text.remove_prefix(1);
  return text;
}

std::span<const line> lookahead::first_lines() {
  if (!lines_.empty()) return lines_;
  line_reader reader([this, at = std::size_t{0}]() mutable {
    if (at == seen_.size() && !see_more() && fault_) std::rethrow_exception(fault_);
    return std::string_view(seen_).substr(std::exchange(at, seen_.size()));
  });
  try {
    for (std::size_t bytes = 0; lines_.size() < sample_lines && (bytes < block_bytes || lines_.size() < 2);) {
      const auto next = reader.next();
      if (!next) break;
      if (lines_.empty() && trimmed(next->text).empty()) continue;
      lines_.push_back({line_texts_.emplace_back(next->text), next->ending, next->number});
      bytes += next->text.size();
    }
  } catch (const content_error& error) {
    throw content_error(error.what(), reader.number());
  }
  return lines_;
}

source lookahead::rest(std::uint64_t skipped_lines, std::size_t most_bytes) {
  std::size_t at = 0;
  for (; skipped_lines > 0 && at < seen_.size(); --skipped_lines) {
    at = std::min(seen_.find_first_of("\r\n", at), seen_.size() - 1);
    at += seen_.compare(at, 2, "\r\n") == 0 ? 2U : 1U;
  }
  return [this, at, most_bytes]() mutable {
    const std::string_view again = std::string_view(seen_).substr(at, most_bytes);
    at += again.size();
    if (!again.empty() || is_at_end_) return again;
    if (fault_) std::rethrow_exception(fault_);
    return text_();
  };
}

}  // namespace setjoin::command
