#include "index.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>
#include <system_error>
#include <utility>
#include <vector>

#include <setjoin/detail/text/rule_spelling.hpp>

#include "common/quoting.hpp"
#include "common/saved_origin.hpp"
#include "saved_index.hpp"
#include "token_lists.hpp"
#include "values.hpp"

namespace setjoin::python {
namespace {

/// What the command's --show prints of a record.
struct text_keeper final : cell_visitor {
  std::string text;
  std::string scratch;

  void single(const value& cell) override { item(cell); }
  void item(const value& each) override {
    if (!is_missing(each)) text.append(text.empty() ? 0 : 1, ' ').append(spelled(each, scratch));
  }
};

}  // namespace

shared_index::shared_index(const column& records, const reading& how, const common::token_origin& origin,
                           unsigned threads, control& progress)
    : how_(how), origin_(origin) {
  const token_lists tokens(detail::team(threads), records, how, progress);
  progress.start("indexing");
  index_ = text_index(tokens.sets(), threads);
  detail::saved_rule{how.rule ? spelling_of(*how.rule) : "", how.ignores_accents, how.missing}.attach_to(index_);
  common::attach_origin(index_, origin);
  index_.attach(detail::attachment_name::packed, how.is_packed ? "yes" : "");
  origin_.is_folded = how.rule && how.rule->folds();
  keep_texts(records, 0);
  how_.takes_any_cell = true;
}

shared_index::shared_index(const std::filesystem::path& file, unsigned threads) {
  take_saved([&] { return open_as_text(file, threads); });
}

shared_index::shared_index(std::string_view bytes) {
  take_saved([&] { return detail::index_access::from_bytes<std::string>(bytes); });
}

void shared_index::take_saved(detail::function_ref<text_index()> read) try {
  index_ = read();
  records_ = detail::growing_records(detail::saved_records::of(index_));
  const auto saved = detail::saved_rule::of(index_);
  how_ = {std::nullopt, saved.ignores_accents, saved.missing, true,
          !index_.attachment(detail::attachment_name::packed).empty()};
  if (!saved.tokens.empty()) how_.rule = detail::parse_token_rule(saved.tokens, "the saved index's rule for tokens");
  origin_ = common::origin_of(index_);
  origin_.is_folded = how_.rule && how_.rule->folds();
} catch (const std::system_error&) {
  throw;
} catch (const std::runtime_error& error) {
  throw std::invalid_argument(error.what());
}

void shared_index::attach_records() {
  const auto change = index_lock::changing();
  records_.attach_to(index_);
}

void shared_index::save(const std::filesystem::path& file) {
  const auto lock = lock_.exclusive();
  attach_records();
  index_.save(file);
}

std::string shared_index::to_bytes() {
  const auto lock = lock_.exclusive();
  attach_records();
  return detail::index_access::to_bytes(index_);
}

void shared_index::keep_texts(const column& records, std::size_t first_position) {
  if (!how_.rule) return;
  text_keeper keeper;
  for (std::size_t row = 0; row < records.size(); ++row) {
    keeper.text.clear();
    records.visit(row, keeper);
    records_.texts.put(first_position + row, keeper.text);
  }
}

void shared_index::check_id_is_free(const std::string& id, bool is_given) {
  const detail::saved_records known{records_.ids.view(), {}};
  for (; listed_ids_ < index_.next_position(); ++listed_ids_) {
    if (index_.contains(listed_ids_)) position_of_id_[known.id_or_number(listed_ids_)] = listed_ids_;
  }
  const auto holder = position_of_id_.find(id);
  if (holder == position_of_id_.end() || !index_.contains(holder->second)) return;
  throw std::invalid_argument("the id " + common::in_quotes(id) +
                              (is_given ? "" : ", which is the new record's number,") +
                              " is in the index already; give the record one of its own with id=");
}

std::size_t shared_index::insert(const column& record, const std::string& id) {
  control unseen;
  const token_lists tokens({}, record, how_, unseen);
  const auto lock = lock_.exclusive();
  const auto change = index_lock::changing();
  if (!id.empty() || !records_.ids.view().empty()) {
    check_id_is_free(id.empty() ? std::to_string(index_.next_position() + 1) : id, !id.empty());
  }
  const std::size_t position = index_.insert(tokens.sets().front());
  if (!id.empty()) records_.ids.put(position, id);
  keep_texts(record, position);
  return position;
}

bool shared_index::erase(std::size_t position) {
  const auto lock = lock_.exclusive();
  const auto change = index_lock::changing();
  return index_.erase(position);
}

pair_columns shared_index::query(const column& record, const any_policy& measure, std::optional<std::size_t> k) const {
  control unseen;
  const token_lists tokens({}, record, how_, unseen);
  const token_lists::token_list set = tokens.sets().front();
  const auto lock = lock_.shared();
  std::vector<match> pairs;
  for (const neighbor& found : k ? index_.top_k(set, measure, *k) : index_.probe(set, measure)) {
    pairs.push_back({0, found.s, found.overlap, found.score});
  }
  return pair_columns(pairs);
}

pair_columns shared_index::join(const question& asked, control& progress) const {
  const detail::team runner(asked.engine.threads);
  const token_lists r(runner, *asked.records.r.front(), how_, progress);
  progress.start("matching");
  pair_sorter pairs(progress);
  const auto take = [&](const match& pair) { pairs.add(pair); };
  auto lock = lock_.shared();
  setjoin::join(r.sets(), index_, asked.measure, take, reporting_to(progress, asked.engine));
  lock.unlock();
  progress.start("sorting");
  return std::move(pairs).sorted(runner, r.sets().size());
}

pair_columns shared_index::best(const question& asked, std::size_t k, control& progress) const {
  const token_lists r(detail::team(asked.engine.threads), *asked.records.r.front(), how_, progress);
  progress.start("matching");
  const auto best_of = [&](std::span<const token_lists::token_list> sets) {
    return best_matches(sets, index_, asked.measure, k, reporting_to(progress, asked.engine));
  };
  const auto lock = lock_.shared();
  check_room_for_best(r.sets().size(), std::min(k, index_.size()),
                      [&](std::size_t stride) { return best_of(sample_of(r.sets(), stride)).size(); });
  return pair_columns(best_of(r.sets()));
}

std::size_t shared_index::size() const {
  const auto lock = lock_.shared();
  return index_.size();
}

std::size_t shared_index::next_position() const {
  const auto lock = lock_.shared();
  return index_.next_position();
}

bool shared_index::contains(std::size_t position) const {
  const auto lock = lock_.shared();
  return index_.contains(position);
}

std::string shared_index::id_of(std::size_t position) const {
  const auto lock = lock_.shared();
  return detail::saved_records{records_.ids.view(), {}}.id_or_number(position);
}

std::string shared_index::text_of(std::size_t position) const {
  const auto lock = lock_.shared();
  return std::string(records_.texts.view()[position]);
}

}  // namespace setjoin::python
