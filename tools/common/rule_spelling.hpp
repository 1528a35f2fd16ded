// A token_rule as users write it, such as grams:3.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

#include "common/borrowed.hpp"

namespace setjoin::common {

/// Users cannot ask for `split_ascii` or `whole`, which follow from a file's format or from merging its rows.
inline std::string spelling_of(const token_rule& rule) {
  switch (rule.kind) {
    case token_kind::split:
    case token_kind::split_ascii:
      return "split";
    case token_kind::whole:
      return "whole";
    case token_kind::items:
      return rule.separator == "," ? "items" : "items:" + rule.separator;
    case token_kind::bits:
      return "bits";
    case token_kind::words:
      return "words";
    case token_kind::grams:
      return "grams:" + std::to_string(rule.length);
    case token_kind::shingles:
      return "shingles:" + std::to_string(rule.length);
    case token_kind::mixed:
      return "mixed";
  }
  return {};
}

/// Throws std::invalid_argument, which says what `option` must be. The caller adds what it was, in its own quoting.
inline token_rule parse_token_rule(std::string_view text, std::string_view option) {
  using enum token_kind;
  for (const token_kind kind : {split, items, bits, words, mixed}) {
    if (token_rule rule{kind}; text == spelling_of(rule)) return rule;
  }
  const std::string_view name = text.substr(0, std::min(text.find(':'), text.size()) + 1);
  const std::string_view argument = text.substr(name.size());
  if (name == "items:" && !argument.empty()) return {items, 0, std::string(argument)};
  if (name != "grams:" && name != "shingles:") {
    throw std::invalid_argument(std::string(option).append(
        " must be split, words, grams:N, shingles:N (as in grams:3), mixed, items, items:SEPARATOR or bits"));
  }
  std::size_t length = 0;  // A failure leaves it so.
  const char* const start = argument.data();
  const char* const end = start + argument.size();
  if (std::from_chars(start, end, length).ptr != end || length < 1 || length > max_gram_length) {
    throw std::invalid_argument(std::string("the N of ")
                                    .append(option)
                                    .append(" must be a whole number from 1 to ")
                                    .append(std::to_string(max_gram_length)));
  }
  return {name == "grams:" ? grams : shingles, length};
}

}  // namespace setjoin::common
