#include "inspection.hpp"

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <utility>

#include "common/bit_string.hpp"

#include "values.hpp"

namespace setjoin::python {
namespace {

class sampler final : public cell_visitor {
 public:
  record_samples samples;
  std::uint64_t bits = 0;  ///< Of the first row that has any.

  explicit sampler(const reading& how) : how_(how) {}

  void single(const value& cell) override {
    const std::string_view text = trimmed(spelled(cell, scratch_));
    if (text.empty() || how_.marks_missing(text)) return;
    samples.texts.emplace_back(text.substr(0, record_samples::most_bytes));
    if (how_.reads_bits()) for_each_bit(text, [&](bool /*is_set*/) { ++row_bits_; });
  }

  void item(const value& each) override {
    row_bits_ += how_.reads_bits() ? 1U : 0U;
    if (is_missing(each) || list_.size() >= record_samples::most_bytes) return;
    const std::string_view text = spelled(each, scratch_);
    if (!how_.marks_missing(text))
      list_.append(list_.empty() ? 0 : 1, ' ').append(text.substr(0, record_samples::most_bytes));
  }

  void end_row() {
    if (!list_.empty()) samples.lists.push_back(std::exchange(list_, {}));
    if (bits == 0) bits = row_bits_;
  }

 private:
  const reading& how_;
  std::string scratch_;
  std::string list_;
  std::uint64_t row_bits_ = 0;
};

}  // namespace

inspection inspect(const columns& side, const reading& how) {
  const std::size_t rows = side.front()->size();
  const chunking cut{rows, std::min(rows, record_samples::most_records)};
  sampler seen(how);
  try {
    for (std::size_t at = 0; at < cut.count; ++at) {
      for (const column* each : side) each->visit(cut.first(at), seen);
      seen.end_row();
    }
  } catch (const cell_error&) {
    return {};
  }
  const token_rule rule = how.rule.value_or(token_rule{token_kind::items});
  // Whoever asks for tokens as they are has seen what they are.
  if (!rule.folds()) seen.samples.texts.clear();
  inspection found{doubt_of_tokens(seen.samples, rule, side.size(), door::python), !seen.samples.lists.empty(), {}};
  found.origin.bits = seen.bits;
  found.origin.is_folded = !seen.samples.texts.empty();
  found.origin.see_unfolded(seen.samples.lists, rule);
  return found;
}

}  // namespace setjoin::python
