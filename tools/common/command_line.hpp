// What makes every version of CLI11 hand over values as they were typed, and print help as it was written.
#pragma once

#include <CLI/CLI.hpp>

#include <iostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace setjoin::common {

/// CLI11 takes a value in brackets or braces for a list: 2.5 turns [[aabb]] into [ab]. So it gets each opening one
/// behind a NUL, which no argument can hold. Every value has to pass through as_typed.
inline void parse_command_line(CLI::App& app, int count, const char* const* words) {
  std::vector<std::string> last_first;
  for (int word = count - 1; word > 0; --word) {
    std::string& shielded = last_first.emplace_back();
    for (const char byte : std::string_view(words[word])) {
      if (byte == '[' || byte == '{') shielded += '\0';
      shielded += byte;
    }
  }
  app.parse(std::move(last_first));
}

inline std::string as_typed(std::string value) {
  std::erase(value, '\0');
  return value;
}

/// As CLI::App::exit, with a footer below any help. From 2.5 on, CLI11 would reflow the examples in one of its own.
inline int answer_with_footer(const CLI::App& app, const CLI::Error& outcome, std::string_view footer) {
  const int status = app.exit(outcome);
  if (outcome.get_name() == "CallForHelp") std::cout << footer << '\n';
  return status;
}

}  // namespace setjoin::common
