#include "index.hpp"

#include <algorithm>
#include <stdexcept>
#include <system_error>
#include <vector>

#include "common/rule_spelling.hpp"

#include "common/quoting.hpp"
#include "common/saved_origin.hpp"
#include "values.hpp"

#include <setjoin/index_joins.hpp>

namespace setjoin::python {
namespace {

/// Records as an index takes them.
class spelled_records {
 public:
  spelled_records(const task_runner& runner, const column& records, const reading& how, control& progress)
      : read_(runner, {{&records}, {}}, how, set_form::spelled, progress) {}

  [[nodiscard]] text_sets sets() const { return std::get<text_sets>(read_.r); }

 private:
  read_sides read_;
};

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

shared_index::shared_index(const column& records, const reading& how, const token_origin& origin, unsigned threads,
                           control& progress)
    : how_(how), origin_(origin) {
  const spelled_records tokens(team(threads), records, how, progress);
  progress.start("indexing");
  index_ = text_index(tokens.sets(), threads);
  saved_rule{how.rule ? spelling_of(*how.rule) : "", how.ignores_accents, how.missing}.attach_to(index_);
  attach_origin(index_, origin);
  index_.attach(attachment_name::packed, how.is_packed ? "yes" : "");
  origin_.is_folded = how.rule && how.rule->folds();
  keep_texts(records, 0);
  how_.takes_any_cell = true;
}

shared_index::shared_index(const std::filesystem::path& file, unsigned threads) {
  take_saved([&] { return saved_token_type(file).open(file, threads); });
}

shared_index::shared_index(std::string_view bytes) {
  take_saved([&] { return text_index::from_bytes(bytes); });
}

void shared_index::take_saved(function_ref<text_index()> read) try {
  index_ = read();
  records_ = growing_records(saved_records::of(index_));
  const auto saved = saved_rule::of(index_);
  how_ = {std::nullopt, saved.ignores_accents, saved.missing, true,
          !index_.attachment(attachment_name::packed).empty()};
  if (!saved.tokens.empty()) how_.rule = parse_token_rule(saved.tokens, "the saved index's rule for tokens");
  origin_ = origin_of(index_);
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
  std::string bytes;
  index_.write([&](std::string_view piece) { bytes += piece; });
  return bytes;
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
  const saved_records known{records_.ids.view(), {}};
  for (; listed_ids_ < index_.next_position(); ++listed_ids_) {
    if (index_.contains(listed_ids_)) position_of_id_[known.id_or_number(listed_ids_)] = listed_ids_;
  }
  const auto holder = position_of_id_.find(id);
  if (holder == position_of_id_.end() || !index_.contains(holder->second)) return;
  throw std::invalid_argument("the id " + in_quotes(id) + (is_given ? "" : ", which is the new record's number,") +
                              " is in the index already; give the record one of its own with id=");
}

std::size_t shared_index::insert(const column& record, const std::string& id) {
  control unseen;
  const spelled_records tokens({}, record, how_, unseen);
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
  const spelled_records tokens({}, record, how_, unseen);
  const token_range set = tokens.sets().front();
  const auto lock = lock_.shared();
  std::vector<match> pairs;
  for (const neighbor& found : k ? index_.top_k(set, measure, *k) : index_.probe(set, measure)) {
    pairs.push_back({0, found.s, found.overlap, found.score});
  }
  return pair_columns(pairs);
}

pair_columns shared_index::join(const question& asked, control& progress) const {
  const team runner(asked.engine.threads);
  const spelled_records r(runner, *asked.records.r.front(), how_, progress);
  progress.start("matching");
  return sorted_columns(runner, r.sets().size(), progress, [&](const match_taker& take) {
    const auto lock = lock_.shared();
    setjoin::join(r.sets(), index_, asked.measure, take, reporting_to(progress, asked.engine));
  });
}

pair_columns shared_index::best(const question& asked, std::size_t k, control& progress) const {
  const spelled_records r(team(asked.engine.threads), *asked.records.r.front(), how_, progress);
  progress.start("matching");
  const auto best_of = [&](text_sets sets) {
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
  return saved_records{records_.ids.view(), {}}.id_or_number(position);
}

std::string shared_index::text_of(std::size_t position) const {
  const auto lock = lock_.shared();
  return std::string(records_.texts.view()[position]);
}

}  // namespace setjoin::python
