#include "errors.hpp"

#include <cerrno>
#include <system_error>

namespace setjoin::command {

std::string listed(std::span<const std::string> names) {
  constexpr std::size_t most_names = 100;
  std::string result;
  for (std::size_t i = 0; i < names.size() && i < most_names; ++i) {
    result += i == 0 ? "" : ", ";
    result += in_quotes(names[i]);
  }
  return names.size() > most_names ? result + " and more" : result;
}

std::string system_message() { return std::generic_category().message(errno); }

}  // namespace setjoin::command
