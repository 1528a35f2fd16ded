// From the cells of a row to a set in the library's token_encoder.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <setjoin/detail/text/list_literal.hpp>
#include <setjoin/detail/text/tokenizer.hpp>

#include "column.hpp"
#include "folder.hpp"
#include "reading.hpp"

namespace setjoin::python {

/// For one thread. It throws cell_error.
class record_encoder final : public cell_visitor {
 public:
  record_encoder(const reading& how, detail::token_encoder& out, lazy_gil& gil);

  void single(const value& cell) override;
  void item(const value& each) override;
  void end_cell();
  void end_row();

 private:
  void add_as_it_is(std::string_view token);
  void add_bits(std::string_view text);
  std::string_view with_wanted_accents(std::string_view text);

  const reading& how_;
  folder words_;
  folder accents_;
  detail::tokenizer tokens_;
  detail::list_literal list_;
  std::string text_;  // The row's cells so far, with spaces between.
  std::string spelling_;
  std::string unaccented_;
  std::uint64_t bit_count_ = 0;
  std::uint64_t bits_before_cell_ = 0;
};

}  // namespace setjoin::python
