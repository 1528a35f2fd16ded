// The keywords that say how cells become tokens.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "shared.hpp"

namespace setjoin::python {

struct reading {
  std::optional<token_rule> rule;  ///< Without one, texts are refused.
  bool ignores_accents = false;
  std::vector<std::string> missing;
  /// As in a table: a list is taken as it is whatever the rule, and a number is its text.
  bool takes_any_cell = false;

  bool is_packed = false;  ///< Bytes stand for the positions of their bits.

  [[nodiscard]] bool marks_missing(std::string_view text) const {
    return std::ranges::find(missing, text) != missing.end();
  }
  [[nodiscard]] bool reads_bits() const noexcept { return rule && rule->kind == token_kind::bits; }
  [[nodiscard]] bool takes_lists() const noexcept { return !rule || takes_any_cell || rule->kind == token_kind::items; }
  /// Whether tokens that are given in a list stay just as they are.
  [[nodiscard]] bool keeps_items() const noexcept {
    return takes_lists() && !reads_bits() && missing.empty() && !ignores_accents;
  }
  [[nodiscard]] std::size_t shingle_length() const noexcept { return rule ? rule->shingle_length() : 0; }
};

}  // namespace setjoin::python
