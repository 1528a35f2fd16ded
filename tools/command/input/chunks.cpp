#include "input/chunks.hpp"

#include <algorithm>

#include "input/formats.hpp"
#include "input/row_stream.hpp"

namespace setjoin::command {
namespace {

std::uint64_t count_of(char wanted, std::string_view text) {
  constexpr std::size_t stretch = 192;  // A count in one byte, in a loop of fixed length, is vectorised best.
  std::uint64_t total = 0;
  for (; text.size() >= stretch; text.remove_prefix(stretch)) {
    unsigned char count = 0;
    for (std::size_t at = 0; at < stretch; ++at)
      count = static_cast<unsigned char>(count + (text[at] == wanted ? 1 : 0));
    total += count;
  }
  return total + static_cast<std::uint64_t>(std::ranges::count(text, wanted));
}

}  // namespace

std::uint64_t count_line_ends(std::string_view text) {
  std::uint64_t count = count_of('\n', text);
  for (std::size_t at = text.find('\r'); at != std::string_view::npos; at = text.find('\r', at + 1)) {
    count += text.substr(at + 1).starts_with('\n') ? 0U : 1U;
  }
  return count;
}

std::size_t end_of_lines(std::string_view text) {
  std::size_t end = text.size() - (text.ends_with('\r') ? 1 : 0);
  const auto is_line_end = [](char byte) { return (byte == '\n') != (byte == '\r'); };
  // The other threads wait meanwhile, and a line may be a whole document.
  constexpr std::size_t window = padding_bytes;
  while (end >= window && bytes_where(&text[end - window], is_line_end) == 0) end -= window;
  while (end > 0 && !is_line_end(text[end - 1])) --end;
  return end;
}

void chunk_reader::next(chunk& out, std::optional<std::size_t> affordable_bytes) {
  // With a byte-order mark and a line end.
  const std::size_t most_bytes = std::min(affordable_bytes.value_or(max_line_bytes), max_line_bytes) + 8;
  // The search for a record's end starts afresh each time, so in a long record it is made at growing sizes.
  for (std::size_t wanted = chunk_bytes_; fault_.empty();
       wanted = std::min(waiting_.size() + std::min(waiting_.size(), most_bytes / 8), most_bytes)) {
    // A stream frees each long chunk, so it would grow each step by step. Pages take no memory until they are filled.
    if (affordable_bytes && wanted > 4 * block_bytes) waiting_.reserve(most_bytes + 4 * block_bytes);
    try {
      while (waiting_.size() < wanted && !is_at_end_) {
        const std::string_view block = text_();
        waiting_ += block;
        is_at_end_ = block.empty();
      }
    } catch (const content_error& error) {
      fault_ = error.what();
      if (waiting_.ends_with('\r')) waiting_ += '\n';
    }
    const std::size_t end = is_at_end_ ? waiting_.size() : format_.end_of_records(waiting_, is_first_);
    if (end > 0 || is_at_end_) return hand_out(end, out);
    if (waiting_.size() < most_bytes) continue;
    if (most_bytes < max_line_bytes) throw over_budget();
    throw content_error(format_.why_too_long(waiting_), line_);
  }
  throw content_error(fault_, line_ + count_line_ends(waiting_));
}

void chunk_reader::hand_out(std::size_t size, chunk& out) {
  out.bytes.swap(waiting_);
  waiting_.assign(out.bytes, size);
  out.bytes.append(padding_bytes, ' ');
  out.text = std::string_view(out.bytes).substr(0, size);
  out.first_line = line_;
  out.is_first = is_first_;
  out.is_last = is_at_end_;
  out.line_ends = count_line_ends(out.text);
  line_ += out.line_ends;
  is_first_ = is_first_ && trimmed(without_marks(out.text)).empty();
}

}  // namespace setjoin::command
