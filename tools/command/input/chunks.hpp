// A text in chunks of whole records, which threads can parse side by side.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "shared.hpp"

namespace setjoin::command {

class record_format;

struct chunk {
  std::string bytes;      ///< The text, and more.
  std::string_view text;  ///< Padded.
  std::uint64_t first_line = 1;
  std::uint64_t line_ends = 0;
  bool is_first = false;  ///< Nothing but white space came before it.
  bool is_last = false;

  /// Calls `take(line)` for each line, which is padded too. A content_error that has no line gets that one.
  template <class Take>
  void for_each_line(Take take) const {
    line_reader lines([rest = text]() mutable { return std::exchange(rest, {}); }, first_line);
    try {
      while (const auto next = lines.next()) take(in_place(*next));
    } catch (const content_error& error) {
      throw content_error(error.what(), error.line != 0 ? error.line : lines.number());
    }
  }

 private:
  /// The line reader gives a copy of a last line that no LF ends.
  line in_place(line given) const {
    const bool is_copy = std::less{}(given.text.data(), text.data()) || std::less{}(&text.back(), given.text.data());
    if (is_copy) given.text = text.substr(text.size() - given.ending.size() - given.text.size(), given.text.size());
    return given;
  }
};

/// LF, CRLF and CR count once each.
std::uint64_t count_line_ends(std::string_view text);

/// The position after the last line end, or 0. A CR that ends the text is none, for an LF may follow.
std::size_t end_of_lines(std::string_view text);

class chunk_reader {
 public:
  chunk_reader(source text, std::uint64_t first_line, const record_format& format, std::size_t chunk_bytes)
      : text_(std::move(text)), format_(format), chunk_bytes_(chunk_bytes), line_(first_line) {}

  bool is_at_end() const { return is_at_end_; }

  /// Refills `out`. A fault of the source is thrown, with its line, once the whole records before it are handed out.
  /// A row_stream gives `affordable_bytes`. A longer record that is within the limit of a line throws over_budget.
  void next(chunk& out, std::optional<std::size_t> affordable_bytes = std::nullopt);

 private:
  void hand_out(std::size_t size, chunk& out);

  source text_;
  const record_format& format_;
  std::size_t chunk_bytes_;
  std::uint64_t line_;
  std::string waiting_;  ///< From the start of a record.
  std::string fault_;
  bool is_first_ = true;
  bool is_at_end_ = false;
};

}  // namespace setjoin::command
