// The text that the worker reads: lines, their fields, and "id<TAB>tokens" records.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "common/characters.hpp"
#include "common/errors.hpp"
#include "common/numbers.hpp"
#include "common/source.hpp"

namespace setjoin::worker {

using common::content_error;
using common::run_error;
using common::source;
using common::usage_error;

/// A stream of bytes, and what to call it in a message.
struct input {
  source blocks;
  std::string name;
};

/// Calls `take` on each line that is not blank. A content_error comes out as a run_error that says where it arose.
void for_each_line(const input& text, const std::function<void(std::string_view)>& take);

/// The start of a user's text, in quotes, with control characters and broken UTF-8 percent-encoded.
std::string excerpt(std::string_view text);

/// `text` with `%`, control characters and broken UTF-8 percent-encoded.
std::string percent_encoded(std::string_view text);

/// Takes off `line` all before its first tab, and the tab.
inline std::string_view take_field(std::string_view& line) {
  const std::string_view field = line.substr(0, line.find('\t'));
  line.remove_prefix(std::min(field.size() + 1, line.size()));
  return field;
}

template <class Number>
Number take_number(std::string_view& line) {
  const std::string_view field = take_field(line);
  const auto number = common::parse_number<Number>(field);
  if (!number) throw content_error(excerpt(field) + " is no count");
  return *number;
}

struct record {
  std::string_view id;
  std::string_view tokens;  ///< With white space between.
};

record split_record(std::string_view line);

/// As split_record, for a line from a user: it must also be UTF-8 text.
record parse_record(std::string_view line);

}  // namespace setjoin::worker
