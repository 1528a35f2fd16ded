// Checking the value of an option. Each function throws usage_error.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

#include "errors.hpp"

namespace setjoin::command {

template <class Value>
using choices = std::initializer_list<std::pair<std::string_view, Value>>;

template <class Value, class Choices = choices<Value>>
Value choose(std::string_view option, std::string_view name, const Choices& known) {
  std::string names;
  for (const auto& [known_name, value] : known) {
    if (known_name == name) return value;
    names.append(names.empty() ? "" : ", ").append(known_name);
  }
  throw usage_error(std::string(option) + " must be one of " + names + ", not " + in_quotes(name));
}

inline std::size_t whole_number(std::string_view what, std::string_view text, std::size_t least, std::size_t most) {
  const auto number = parse_number<std::size_t>(text);
  if (number && *number >= least && *number <= most) return *number;
  throw usage_error(std::string(what) + " must be a whole number from " + std::to_string(least) + " to " +
                    std::to_string(most) + ", not " + in_quotes(text));
}

}  // namespace setjoin::command
