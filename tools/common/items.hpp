// Items between separators, or in a list.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "common/list_literal.hpp"

#include "common/borrowed.hpp"

namespace setjoin::common {

/// Calls `visit(item)` for each item of a text that is a list, or else for each trimmed stretch between separators
/// that is not empty. `scratch` is for the list. Returns whether the text was one.
template <class Visit>
bool for_each_item(std::string_view text, std::string_view separator, list_literal& scratch, Visit visit) {
  if (scratch.parse(without_spaces(text))) {
    scratch.for_each_item(visit);
    return true;
  }
  for (std::size_t start = 0, end = 0; end < text.size(); start = end + separator.size()) {
    end = std::min(text.find(separator, start), text.size());
    if (const std::string_view item = without_spaces(text.substr(start, end - start)); !item.empty()) visit(item);
  }
  return false;
}

}  // namespace setjoin::common
