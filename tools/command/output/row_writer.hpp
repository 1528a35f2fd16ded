#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/score_text.hpp"
#include "output/escaping.hpp"
#include "output/number_text.hpp"

namespace setjoin::command {

enum class output_format {
  tsv,
  tsv_sheet,  ///< For a spreadsheet: as tsv, but like csv it has a header and no formulas.
  csv,
  jsonl,
};

using byte_sink = std::function<void(std::string_view)>;

/// Writes rows of fixed columns, a cell at a time, through a buffer. Call flush() at the end.
class row_writer {
 public:
  row_writer(output_format format, std::span<const std::string_view> columns, byte_sink sink)
      : format_(format), sink_(std::move(sink)) {
    if (format == output_format::jsonl) {
      for (const std::string_view name : columns) {
        std::string& key = keys_.emplace_back(keys_.empty() ? "{" : "");
        append_json_string(name, key);
        key += ':';
        most_bytes_around_cell_ = std::max(most_bytes_around_cell_, key.size() + bytes_after_cell);
      }
    } else if (format != output_format::tsv) {
      for (const std::string_view name : columns) add_text(name);
      end_row();
    }
  }

  void add_number(std::uint64_t number) { end_cell(write_number(number, start_cell(longest_number))); }

  void add_score(double score) {
    const std::string_view digits = scores_(score);
    char* start = start_cell(common::score_text::longest);
    std::memcpy(start, digits.data(), common::score_text::longest);  // A fixed size is copied without a call.
    end_cell(start + digits.size());
  }

  void add_text(std::string_view text) {
    escaped_.clear();
    if (format_ == output_format::tsv_sheet && could_be_formula(text)) escaped_ += '\'';
    if (has_tabs()) append_tsv_cell(text, escaped_);
    if (format_ == output_format::csv) append_csv_cell(text, escaped_);
    if (format_ == output_format::jsonl) append_json_string(text, escaped_);
    add_escaped(escaped_);
  }

  /// A JSON value, which is text in the other formats.
  void add_json(std::string_view value) { format_ == output_format::jsonl ? add_escaped(value) : add_text(value); }

  void add_nothing() { add_escaped(format_ == output_format::jsonl ? "null" : ""); }

  /// For text that needs no more escaping.
  void add_escaped(std::string_view text) {
    char* start = start_cell(text.size());
    end_cell(start + text.copy(start, text.size()));
  }

  /// The separator after the last cell gives way to the row's end.
  void end_row() {
    if (format_ == output_format::jsonl) buffer_[filled_++ - 1] = '}';
    buffer_[filled_ - 1] = '\n';
    column_ = 0;
    if (filled_ >= flush_bytes) flush();
  }

  void flush() { sink_({buffer_.data(), std::exchange(filled_, 0)}); }

 private:
  static constexpr std::size_t flush_bytes = 64 << 10;
  static constexpr std::size_t bytes_after_cell = 2;  // A separator and the row's end.

  bool has_tabs() const { return format_ == output_format::tsv || format_ == output_format::tsv_sheet; }

  char* start_cell(std::size_t most_bytes) {
    const std::size_t needed = filled_ + most_bytes + most_bytes_around_cell_;
    if (needed > buffer_.size()) buffer_.resize(needed + flush_bytes);
    char* start = buffer_.data() + filled_;
    if (format_ != output_format::jsonl) return start;
    const std::string& key = keys_[column_++];
    return start + key.copy(start, key.size());
  }

  void end_cell(char* end) {
    *end = has_tabs() ? '\t' : ',';
    filled_ = static_cast<std::size_t>(end - buffer_.data()) + 1;
  }

  output_format format_;
  byte_sink sink_;
  std::vector<std::string> keys_;  ///< In JSON, what comes before each cell.
  std::size_t most_bytes_around_cell_ = bytes_after_cell;
  std::size_t column_ = 0;
  std::string buffer_;
  std::size_t filled_ = 0;
  std::string escaped_;
  common::score_text scores_;
};

}  // namespace setjoin::command
