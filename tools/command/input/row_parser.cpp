#include "input/row_parser.hpp"

#include <algorithm>

#include "errors.hpp"
#include "input/chunks.hpp"
#include "limits.hpp"

namespace setjoin::command {
namespace {

constexpr char quote = '"';

/// Whether only spaces stand between the start of a cell and text[at].
bool starts_cell(std::string_view text, std::size_t at, char separator) {
  const auto is_line_end = [](char byte) { return byte == '\n' || byte == '\r'; };
  while (at > 0 && text[at - 1] != separator && is_ascii_space(text[at - 1]) && !is_line_end(text[at - 1])) --at;
  if (at > 0 && text[at - 1] == separator) return true;
  while (text.substr(0, at).ends_with(byte_order_mark)) at -= byte_order_mark.size();
  return at == 0 || is_line_end(text[at - 1]);
}

}  // namespace

std::size_t end_of_rows(std::string_view text, dialect style) {
  std::size_t end = 0;
  for (std::size_t outside = 0, at = 0;;) {
    at = style.has_quotes ? text.find(quote, at) : std::string_view::npos;
    if (at != std::string_view::npos && !starts_cell(text, at, style.separator)) {
      ++at;
      continue;
    }
    const std::size_t lines =
        end_of_lines(text.substr(outside, at == std::string_view::npos ? std::string_view::npos : at + 1 - outside));
    if (lines > 0) end = outside + lines;
    if (at == std::string_view::npos) return end;
    do {
      at = text.find(quote, at + 1);
      if (at++ == std::string_view::npos) return end;
    } while (text.substr(at).starts_with(quote));
    outside = at;
  }
}

std::string row_too_long() {
  return "the row is longer than the limit of " + std::to_string(max_line_mebibytes) +
         " MiB; look for a quote that is not closed, or give --no-quotes";
}

bool row_parser::feed(const line& next) {
  if (!in_quotes_) {
    cells_.clear();
    first_line_ = next.number;
  }
  const std::string_view text = next.text;
  if (in_quotes_) quoted_ += next.as_written().substr(0, next.marks);
  for (std::size_t at = 0;; ++at) {
    if (!in_quotes_) at = skip_spaces(text, at);
    const bool is_quoted = in_quotes_ || (has_quotes_ && text.substr(at).starts_with(quote));
    at = is_quoted ? take_quoted_cell(next, at) : take_bare_cell(text, at);
    if (at == text.size()) break;
  }
  if (cells_.total_bytes() + (in_quotes_ ? quoted_.size() : 0) > max_line_bytes) {
    throw content_error(row_too_long(), first_line_);
  }
  return !in_quotes_;
}

void row_parser::finish() const {
  if (in_quotes_) refuse_quoting("a quote opens here and is never closed");
}

std::size_t row_parser::skip_spaces(std::string_view text, std::size_t at) const {
  while (at < text.size() && text[at] != separator_ && is_ascii_space(text[at])) ++at;
  return at;
}

// The two functions that take a cell return the position of the separator after it, or of the line's end.

std::size_t row_parser::take_bare_cell(std::string_view text, std::size_t start) {
  const std::size_t end = std::min(text.find(separator_, start), text.size());
  add_cell(trimmed(text.substr(start, end - start)));
  return end;
}

std::size_t row_parser::take_quoted_cell(const line& next, std::size_t start) {
  const std::string_view text = next.text;
  std::size_t at = start;
  if (!in_quotes_) {
    quoted_.clear();
    quote_line_ = next.number;
    ++at;
  }
  for (;; ++at) {
    const std::size_t found = text.find(quote, at);
    in_quotes_ = found == std::string_view::npos;
    if (in_quotes_) {
      quoted_.append(text.substr(at)).append(next.ending);
      return text.size();
    }
    quoted_ += text.substr(at, found - at);
    at = found + 1;
    if (!text.substr(at).starts_with(quote)) break;
    quoted_ += quote;
  }

  const std::size_t end = skip_spaces(text, at);
  if (end == text.size() || text[end] == separator_) {
    add_cell(quoted_);
    return end;
  }
  if (quote_line_ != next.number) {
    refuse_quoting("a quote opens here, and text follows the next one, on line " + std::to_string(next.number));
  }
  // Databases write TSV with no quoting at all, so there a cell may well be: "Heroes" and other songs
  if (separator_ == '\t' && quoted_.find('\t') == std::string::npos) return take_bare_cell(text, start);
  refuse_quoting("text follows the closing quote in " + in_quotes(text.substr(start)));
}

void row_parser::add_cell(std::string_view cell) {
  if (cells_.size() == max_columns) {
    throw content_error("the row has more than the limit of " + std::to_string(max_columns) +
                            " columns; put each record on a line of its own",
                        first_line_);
  }
  cells_.push_back(cell);
}

void row_parser::refuse_quoting(const std::string& fault) const {
  throw content_error("broken quoting: " + fault +
                          "; put the whole cell in quotes, and write each quote inside it twice, "
                          "or if quotes are plain text in this file, give --no-quotes",
                      quote_line_);
}

}  // namespace setjoin::command
