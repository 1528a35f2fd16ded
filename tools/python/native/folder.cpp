#include "folder.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <algorithm>

#include "values.hpp"

namespace setjoin::python {

std::string folder::fold(std::string_view text) {
  std::string folded;
  folded.reserve(text.size());
  for (std::size_t plain = 0; (plain = ascii_length(text)) < text.size();) {
    const std::size_t start = text.rfind(' ', plain) + 1;  // 0 if there is no space.
    const std::string_view word = text.substr(start, text.find(' ', plain) - start);
    const std::size_t before = folded.append(text.substr(0, start)).size();
    if (!add_by_characters(word, folded)) folded.erase(before).append(of_word(word));
    text.remove_prefix(start + word.size());
  }
  return folded.append(text);
}

bool folder::add_by_characters(std::string_view word, std::string& folded) {
  constexpr std::size_t most_bytes = 4;
  for (std::size_t at = 0, end = 1; at < word.size(); at = end++) {
    if (is_ascii(word[at])) {
      folded += word[at];
      continue;
    }
    while (end < std::min(word.size(), at + most_bytes) && is_continuation(word[end])) ++end;
    const std::optional<std::string>& alone = of_character(word.substr(at, end - at));
    if (!alone) return false;
    folded += *alone;
  }
  return true;
}

const std::optional<std::string>& folder::of_character(std::string_view character) {
  std::uint64_t key = 0;
  for (const char byte : character) key = key << 8 | static_cast<unsigned char>(byte);
  const auto known = characters_.find(key);
  return known != characters_.end() ? known->second : characters_[key] = ask("alone", character);
}

const std::string& folder::of_word(std::string_view word) {
  constexpr std::size_t most_words = 1 << 16;
  const std::string key(word);
  if (const auto known = words_.find(key); known != words_.end()) return known->second;
  if (words_.size() == most_words) words_.clear();
  return words_[key] = ask("text", word).value();
}

std::optional<std::string> folder::ask(const char* method, std::string_view text) {
  gil_.take();
  const auto given = nanobind::steal(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), nullptr));
  if (!given.is_valid()) {
    PyErr_Clear();
    throw cell_error(cell_error::kind::bad_value, "is not UTF-8; decode it from the encoding that it has");
  }
  const nanobind::object folding = imported("setjoin._folding").attr(name_);
  return nanobind::cast<std::optional<std::string>>(call_with(folding.attr(method), given));
}

}  // namespace setjoin::python
