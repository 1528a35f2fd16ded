#include "input/record_sink.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "common/bit_string.hpp"
#include "common/items.hpp"

#include "errors.hpp"
#include "text/folding.hpp"

namespace setjoin::command {
namespace {

constexpr std::uint8_t no_digit = 0x10;

/// Each hexadecimal digit's bits in reverse, since FPS numbers a byte's bits from the lowest.
constexpr auto reversed_digits = [] {
  constexpr std::string_view by_reversed_value = "084c2a6e195d3b7f";
  std::array<std::uint8_t, 256> values{};
  for (std::size_t byte = 0; byte < values.size(); ++byte) {
    const std::size_t value = by_reversed_value.find(ascii_lower(static_cast<char>(byte)));
    values[byte] = static_cast<std::uint8_t>(std::min<std::size_t>(value, no_digit));
  }
  return values;
}();

constexpr std::size_t sample_bytes = record_samples::most_bytes;

void append_spaced(std::string& text, std::string_view more) {
  if (!text.empty() && !more.empty()) text += ' ';
  text += more;
}

/// For each first byte, a bit for each size that a marker has. Nearly all cells fail this test.
constexpr auto marker_sizes = [] {
  std::array<std::uint32_t, 256> sizes{};
  for (const std::string_view marker : missing_markers) {
    sizes[static_cast<unsigned char>(marker.front())] |= 1U << marker.size();
  }
  return sizes;
}();

bool may_be_marker(std::string_view text) {
  return !text.empty() && text.size() < 32 &&
         (marker_sizes[static_cast<unsigned char>(text[0])] >> text.size() & 1) != 0;
}

}  // namespace

record_sink::record_sink(const input_spec& spec, const token_rule& rule, set_store& store, unsigned worker,
                         row_batch& out, bool takes_samples)
    : spec_(spec),
      rule_(rule),
      tokens_(store, worker,
              spec.ignores_accents || rule.ignores_accents() ? folded_words_without_accents : folded_words),
      out_(out),
      takes_samples_(takes_samples) {}

void record_sink::add_cell(std::string_view text) {
  if (rule_.kind == token_kind::whole) return add_whole_cell(text);
  if (!takes_cell(text)) {
    // An empty column among others must not shift the bits after it.
    skipped_bits_ += rule_.kind == token_kind::bits ? 1U : 0U;
    return;
  }
  if (rule_.kind == token_kind::items) return add_items(text);
  if (rule_.kind == token_kind::bits) return add_bits(text);
  if (text_.empty()) {
    text_ = text;
    return;
  }
  if (text_.data() != joined_cells_.data()) joined_cells_ = text_;
  text_ = joined_cells_.append(1, ' ').append(text);
}

void record_sink::add_whole_cell(std::string_view text) {
  if (takes_cell(text)) add_as_it_is(trimmed(text));
}

void record_sink::add_item(std::optional<std::string_view> item) {
  if (rule_.kind == token_kind::bits) {
    show(item.value_or(""));
    return add_bits(item.value_or("null"));
  }
  if (!item) return;
  if (takes_samples_ && sample_array_.size() < sample_bytes)
    append_spaced(sample_array_, item->substr(0, sample_bytes));
  add_token(*item);
}

void record_sink::add_token(std::string_view token) {
  show(token);
  if (!spec_.missing.empty() && is_missing(token)) return;
  seen().has_given_tokens = true;
  add_as_it_is(token);
}

bool record_sink::add_fingerprint(std::string_view hex) {
  show(hex);
  fingerprint_.reset(hex.size() / 2);
  unsigned faults = hex.size() % 2 == 0 ? 0 : no_digit;
  for (std::size_t at = 0; at < fingerprint_.size(); ++at) {
    const unsigned high = reversed_digits[static_cast<unsigned char>(hex[2 * at])];
    const unsigned low = reversed_digits[static_cast<unsigned char>(hex[2 * at + 1])];
    fingerprint_[at] = static_cast<std::uint8_t>(low << 4 | high);
    faults |= high | low;
  }
  if ((faults & no_digit) != 0) return false;
  bit_count_ = 8 * fingerprint_.size();
  tokens_.add_bits(fingerprint_.span());
  return true;
}

void record_sink::add_same(std::string_view text, bool is_number) {
  const std::size_t column = out_.same.values.size() % spec_.same_columns.size();
  if (is_missing(trimmed(text))) text = "";
  if (is_ascii(text)) return out_.same.add(text, column, is_number);
  out_.same.add(spec_.ignores_accents ? without_accents(loose_name(text)) : loose_name(text), column, is_number);
}

void record_sink::end_record(std::optional<std::string_view> id, std::uint64_t line) {
  if (!text_.empty()) add_text(std::exchange(text_, {}));
  if (id && id->empty()) throw content_error("the record has no id; give it one, or remove it", line);
  tokens_.end_set();
  if (id) out_.ids.push_back(*id);
  if (id || spec_.is_copied) out_.lines.push_back(line);
  ++rows_;
  if (spec_.keeps_cells) out_.cells.end_row();
  if (spec_.keeps_texts) {
    out_.texts.push_back(shown_);
    shown_.clear();
  }
  if (bit_count_ > 0) seen().add_bits({bit_count_ + skipped_bits_, line});
  bit_count_ = skipped_bits_ = 0;
  if (std::exchange(has_false_list_, false) && seen().false_list_line == 0) seen().false_list_line = line;
  if (!sample_array_.empty()) {
    seen().samples.lists.push_back(std::exchange(sample_array_, {}));
    takes_samples_ = seen().samples.lists.size() < record_samples::most_records;
  }
}

void record_sink::skip_record(std::string_view fault, std::uint64_t line, bool has_id) {
  const std::string number = std::to_string(line);
  if (seen().bad_records++ == 0) seen().first_bad = (spec_.name() + ", line " + number + ": ").append(fault);
  tokens_.clear_set();
  text_ = {};
  shown_.clear();
  bit_count_ = 0;
  while (out_.same.values.size() < (rows_ + 1) * spec_.same_columns.size()) add_same("");
  const std::string id = spec_.name() + ':' + number;
  end_record(has_id ? std::optional<std::string_view>(id) : std::nullopt, line);
}

/// Keeps what is shown and sampled of a cell. False if it is empty or missing.
bool record_sink::takes_cell(std::string_view text) {
  show(text);
  const std::string_view value = trimmed(text);
  if (value.empty() || is_missing(value)) return false;
  if (takes_samples_ && seen().samples.texts.size() < record_samples::most_records) {
    seen().samples.texts.emplace_back(value.substr(0, sample_bytes));
  }
  return true;
}

/// Counts the usual markers that the call does not name.
bool record_sink::is_missing(std::string_view text) {
  if (std::ranges::find(spec_.missing, text) != spec_.missing.end()) return true;
  if (!may_be_marker(text)) return false;
  const auto marker = static_cast<std::size_t>(std::ranges::find(missing_markers, text) - missing_markers.begin());
  const bool has_no_words = rule_.folds() && text.find_first_not_of("-?.") == std::string_view::npos;
  if (marker < missing_markers.size() && !has_no_words) ++seen().marker_counts[marker];
  return false;
}

void record_sink::add_as_it_is(std::string_view token) {
  seen().has_unfolded_text = true;
  spec_.ignores_accents && !is_ascii(token) ? tokens_.add_token(without_accents(token)) : tokens_.add_token(token);
}

void record_sink::add_bits(std::string_view text) {
  const std::string_view rest = for_each_bit(text, [&](bool is_set) {
    if (is_set) tokens_.add_number(bit_count_ + skipped_bits_);
    ++bit_count_;
  });
  if (rest.empty()) return;
  throw content_error(in_quotes(rest) +
                      " stands where --tokens bits takes only 0s and 1s; mend it, or choose other --tokens");
}

void record_sink::add_items(std::string_view text) {
  const std::string_view value = trimmed(text);
  const bool is_list = for_each_item(text, rule_.separator, list_, [&](std::string_view item) {
    if (item == value || !is_missing(item)) add_as_it_is(item);  // The whole cell has been tested.
  });
  has_false_list_ |=
      !is_list && list_literal::is_bracketed(value) && text.find(rule_.separator) != std::string_view::npos;
}

void record_sink::add_text(std::string_view text) {
  if (rule_.folds()) {
    seen().has_folded_text |= tokens_.add_folded(text, rule_);
    return;
  }
  seen().has_unfolded_text = true;
  spec_.ignores_accents && !is_ascii(text) ? tokens_.add_split(without_accents(text), rule_.kind)
                                           : tokens_.add_split(text, rule_.kind);
}

void record_sink::show(std::string_view text) {
  if (spec_.keeps_texts) append_spaced(shown_, text);
}

}  // namespace setjoin::command
