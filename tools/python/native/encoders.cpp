#include "encoders.hpp"

#include <algorithm>
#include <variant>

#include "common/bit_string.hpp"
#include "common/items.hpp"

#include "values.hpp"

namespace setjoin::python {
namespace {

[[noreturn]] void refuse_type(const std::string& message) { throw cell_error(cell_error::kind::bad_type, message); }

const char* word_folding(const reading& how) {
  return how.ignores_accents || (how.rule && how.rule->ignores_accents()) ? "UNACCENTED_WORDS" : "WORDS";
}

}  // namespace

record_encoder::record_encoder(const reading& how, set_store& out, unsigned worker, lazy_gil& gil)
    : how_(how),
      words_(word_folding(how), gil),
      accents_("UNACCENTED", gil),
      tokens_(out, worker, [this](std::string_view text) { return words_.fold(text); }) {}

void record_encoder::single(const value& cell) {
  if (is_missing(cell)) return;
  const bool is_text = std::holds_alternative<std::string_view>(cell);
  if (!how_.rule) {
    refuse_type("is " + described(cell) + ", not a set of tokens; " +
                (is_text ? "say how to cut texts, as in tokens='words' or tokens='grams:3'"
                         : "give each row as a list, as in [[1, 2], [2, 3]]"));
  }
  if (!is_text && !how_.takes_any_cell) refuse_type("is " + described(cell) + ", not a text; convert it with str()");

  const std::string_view text = spelled(cell, spelling_);
  const std::string_view bare = trimmed(text);
  if (bare.empty() || how_.marks_missing(bare)) return;
  switch (how_.rule->kind) {
    case token_kind::bits:
      return add_bits(text);
    case token_kind::items:
      for_each_item(text, how_.rule->separator, list_, [&](std::string_view each) { add_as_it_is(each); });
      return;
    default:
      text_.append(text_.empty() ? 0 : 1, ' ').append(text);
  }
}

void record_encoder::item(const value& each) {
  if (how_.reads_bits()) return add_bits(is_missing(each) ? "0" : spelled(each, spelling_));
  if (!how_.takes_lists())
    refuse_type("is a list, but tokens= cuts texts; leave tokens= out, or join the list's items");
  if (const auto* number = std::get_if<std::int64_t>(&each);
      number != nullptr && *number >= 0 && how_.missing.empty()) {
    return tokens_.add_number(static_cast<std::uint64_t>(*number));
  }
  if (is_missing(each)) return;
  check_token(each);
  add_as_it_is(spelled(each, spelling_));
}

/// An empty column among others must not shift the bits after it.
void record_encoder::end_cell() { bit_count_ = bits_before_cell_ = std::max(bit_count_, bits_before_cell_ + 1); }

void record_encoder::end_row() {
  bit_count_ = bits_before_cell_ = 0;
  if (text_.empty()) return;
  if (how_.rule->folds()) {
    tokens_.add_folded(text_, *how_.rule);
  } else {
    tokens_.add_split(with_wanted_accents(text_), how_.rule->kind);
  }
  text_.clear();
}

void record_encoder::add_as_it_is(std::string_view token) {
  if (!how_.marks_missing(token)) tokens_.add_token(with_wanted_accents(token));
}

void record_encoder::add_bits(std::string_view text) {
  const std::string_view rest = for_each_bit(text, [&](bool is_set) {
    if (is_set) tokens_.add_number(bit_count_);
    ++bit_count_;
  });
  if (rest.empty()) return;
  throw cell_error(
      cell_error::kind::bad_value,
      "has " + described(rest) + ", where tokens='bits' takes only 0s and 1s; mend it, or choose other tokens");
}

std::string_view record_encoder::with_wanted_accents(std::string_view text) {
  if (!how_.ignores_accents || is_ascii(text)) return text;
  return unaccented_ = accents_.fold(text);
}

}  // namespace setjoin::python
