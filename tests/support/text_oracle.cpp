#include "text_oracle.hpp"

#include <algorithm>
#include <cctype>

namespace oracle {
namespace {

strings words_of(const std::string& source) {
  strings found(1);
  for (const char byte : source) {
    const auto code = static_cast<unsigned char>(byte);
    if (code >= 0x80 || std::isalnum(code) != 0) {
      found.back() += code >= 0x80 ? byte : static_cast<char>(std::tolower(code));
    } else if (!found.back().empty()) {
      found.emplace_back();
    }
  }
  if (found.back().empty()) found.pop_back();
  return found;
}

strings windows_of(const strings& units, std::size_t n, const std::string& glue) {
  strings found;
  for (std::size_t first = 0; first < units.size() && (first == 0 || first + n <= units.size()); ++first) {
    std::string window = units[first];
    for (std::size_t i = first + 1; i < std::min(first + n, units.size()); ++i) window += glue + units[i];
    found.push_back(window);
  }
  return found;
}

strings grams_of(const std::string& source, std::size_t n) {
  const strings words = words_of(source);
  if (words.empty()) return {};
  strings characters;
  for (const char byte : std::string(n - 1, '#') + windows_of(words, words.size(), " ")[0] + std::string(n - 1, '$')) {
    if ((byte & 0xC0) != 0x80 || characters.empty()) characters.emplace_back();
    characters.back() += byte;
  }
  return windows_of(characters, n, "");
}

}  // namespace

token_lists tokens_of(const strings& texts, const cut& kind) {
  token_lists all;
  for (const std::string& each : texts)
    all.push_back(kind.is_grams ? grams_of(each, kind.n) : windows_of(words_of(each), kind.n, " "));
  return all;
}

}  // namespace oracle
