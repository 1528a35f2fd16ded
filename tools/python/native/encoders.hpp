// From the cells of a row to a set.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/list_literal.hpp"

#include "column.hpp"
#include "folder.hpp"
#include "reading.hpp"

#include "common/set_store.hpp"
#include "shared.hpp"

namespace setjoin::python {

/// For one thread. It throws cell_error.
class record_encoder final : public cell_visitor {
 public:
  record_encoder(const reading& how, set_store& out, unsigned worker, lazy_gil& gil);

  void single(const value& cell) override;
  void item(const value& each) override;
  void end_cell();
  void end_row();
  set_writer& sets() noexcept { return tokens_; }

 private:
  void add_as_it_is(std::string_view token);
  void add_bits(std::string_view text);
  std::string_view with_wanted_accents(std::string_view text);

  const reading& how_;
  folder words_;
  folder accents_;
  set_writer tokens_;
  list_literal list_;
  std::string text_;  // The row's cells so far, with spaces between.
  std::string spelling_;
  std::string unaccented_;
  std::uint64_t bit_count_ = 0;
  std::uint64_t bits_before_cell_ = 0;
};

}  // namespace setjoin::python
