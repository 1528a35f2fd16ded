// Records as lists of strings, which is how an index takes them.
#pragma once

#include <span>
#include <string_view>

#include "common/string_list.hpp"
#include "numbering.hpp"

namespace setjoin::python {

class token_lists {
 public:
  using token_list = std::span<const std::string_view>;

  token_lists(const detail::task_runner& runner, const column& records, const reading& how, control& progress);
  token_lists(const token_lists&) = delete;
  token_lists& operator=(const token_lists&) = delete;

  [[nodiscard]] std::span<const token_list> sets() const noexcept { return sets_.span(); }

 private:
  bool spell_one_list(const column& records);
  void spell_numbered(const detail::task_runner& runner, const detail::numbered_tokens& numbered);

  common::string_list texts_;
  detail::buffer<std::string_view> tokens_;
  detail::buffer<token_list> sets_;
};

}  // namespace setjoin::python
