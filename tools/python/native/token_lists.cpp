#include "token_lists.hpp"

#include <string>

#include "values.hpp"

namespace setjoin::python {
namespace {

struct item_speller final : cell_visitor {
  common::string_list items;
  std::string scratch;
  bool is_list = true;

  void single(const value& /*cell*/) override { is_list = false; }
  void item(const value& each) override {
    if (is_missing(each)) return;
    check_token(each);
    items.push_back(spelled(each, scratch));
  }
};

}  // namespace

token_lists::token_lists(const detail::task_runner& runner, const column& records, const reading& how,
                         control& progress) {
  if (records.size() == 1 && how.keeps_items() && spell_one_list(records)) return;
  spell_numbered(runner, number_records(runner, {{&records}, {}}, how, progress));
}

/// To set up a numbering would take longer than the query that this list is for.
bool token_lists::spell_one_list(const column& records) {
  item_speller speller;
  try {
    records.visit(0, speller);
  } catch (const cell_error& error) {
    error.throw_at(0, records.name());
  }
  if (!speller.is_list) return false;
  texts_ = std::move(speller.items);
  for (std::size_t at = 0; at < texts_.size(); ++at) tokens_.push_back(texts_[at]);
  sets_.push_back(tokens_.span());
  return true;
}

void token_lists::spell_numbered(const detail::task_runner& runner, const detail::numbered_tokens& numbered) {
  for (std::uint32_t id = 0; id < numbered.texts.size(); ++id) texts_.push_back(numbered.texts.text_of(id));
  tokens_.reset(numbered.ids.size());
  sets_.reset(numbered.sets.size());
  runner.for_each_stretch(sets_.size(), detail::steps_per_task / 16, [&](std::size_t first, std::size_t end) {
    for (std::size_t row = first; row < end; ++row) {
      const detail::set_view ids = numbered.sets[row];
      std::string_view* const tokens = ids.empty() ? nullptr : tokens_.data() + (ids.data() - numbered.ids.data());
      for (std::size_t at = 0; at < ids.size(); ++at) tokens[at] = texts_[ids[at]];
      sets_[row] = {tokens, ids.size()};
    }
  });
}

}  // namespace setjoin::python
