// The reader of each format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "input/chunks.hpp"
#include "input/input_spec.hpp"
#include "input/lookahead.hpp"
#include "input/record_sink.hpp"

namespace setjoin::command {

/// It does not change once it is made, so that threads can share it. By default, records are lines.
class record_format {
 public:
  record_format() = default;
  record_format(const record_format&) = delete;
  record_format& operator=(const record_format&) = delete;
  virtual ~record_format() = default;

  /// The lines before the first record.
  virtual std::uint64_t header_lines() const { return 0; }

  /// Of one JSON array: the bytes of the object around it that come before it.
  virtual std::size_t wrapper_bytes() const { return 0; }

  /// What the file's header says of its tokens.
  virtual token_origin origin() const { return {}; }

  /// Those that are known before any record is read, if all cells are kept.
  virtual std::span<const std::string> column_names() const { return {}; }

  /// The end of the last whole record, or 0, in a text that starts with one. It need not be right past a fault.
  virtual std::size_t end_of_records(std::string_view text, bool /*is_first*/) const { return end_of_lines(text); }

  /// The message for a record, which starts the text, that is past the limit of a line.
  virtual std::string why_too_long(std::string_view /*text*/) const { return line_too_long(); }

  /// Throws content_error with the line, or usage_error.
  virtual void parse(const chunk& records, record_sink& sink) const = 0;

  /// Throws what only the whole file can show.
  virtual void check(const observations& /*seen*/, std::size_t /*records*/) const {}
};

// `spec` must outlive the result.
std::unique_ptr<record_format> plain_format(input_format format, lookahead& text);
std::unique_ptr<record_format> table_format(input_format format, const input_spec& spec, lookahead& text,
                                            const note_taker& note);
std::unique_ptr<record_format> json_format(input_format format, const input_spec& spec, lookahead& text,
                                           const note_taker& note);

/// Each throws usage_error with the names that the file has, and then `more`.
[[noreturn]] void refuse_unknown_column(const input_spec& spec, const std::string& name,
                                        std::span<const std::string> known, const std::string& more = "");
[[noreturn]] void ask_for_column(const input_spec& spec, std::span<const std::string> known,
                                 const std::string& more = "");

}  // namespace setjoin::command
