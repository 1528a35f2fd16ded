// The steps that join: one side's records are held, and the other's pass by in batches.
#include <optional>
#include <ostream>
#include <setjoin/detail/mapreduce/share_reducer.hpp>
#include <string>
#include <utility>
#include <vector>

#include "common/score_text.hpp"
#include "common/string_list.hpp"
#include "shuffle_line.hpp"
#include "steps.hpp"
#include "token_numbers.hpp"

namespace setjoin::worker {
namespace {

/// Records with their tokens numbered.
class record_store {
 public:
  void add(const record& set, token_numbers& numbers) {
    ends_.push_back(token_count_ += numbers.add(set.tokens, tokens_));
    ids_.push_back(set.id);
  }

  /// Call it before `view`, and before `numbers` serves another store.
  void complete(token_numbers& numbers) { numbers.flush(tokens_); }

  void clear() {
    tokens_.clear();
    ends_.clear();
    ids_.clear();
    token_count_ = 0;
  }

  std::size_t bytes() const {
    constexpr std::size_t set_bytes = 2 * sizeof(std::size_t) + sizeof(detail::set_view);
    return token_count_ * sizeof(std::uint32_t) + ids_.total_bytes() + ends_.size() * set_bytes;
  }

  /// Lasts until the next change.
  detail::named_sets<const common::string_list&> view() const {
    std::vector<detail::set_view> sets;
    sets.reserve(ends_.size());
    std::size_t start = 0;
    for (const std::size_t end : ends_) {
      sets.emplace_back(tokens_.data() + start, end - start);
      start = end;
    }
    return {std::move(sets), ids_};
  }

 private:
  token_numbers::numbers tokens_;
  std::size_t token_count_ = 0;  ///< With those that wait for their numbers.
  detail::buffer<std::size_t> ends_;
  common::string_list ids_;
};

/// Writes pairs, and counts them. The last ones reach the stream only by `flush`.
class pair_writer {
 public:
  explicit pair_writer(std::ostream& out) : out_(out) {}

  bool operator()(std::string_view r, std::string_view s, const match& found) {
    const std::string_view score = scores_(found.score);
    const std::size_t length = r.size() + s.size() + score.size() + 3;
    if (used_ + length > lines_.size()) {
      flush();
      if (length > lines_.size()) lines_.resize(length);
    }
    put(r, '\t');
    put(s, '\t');
    put(score, '\n');
    ++pairs_;
    return true;
  }

  void flush() { out_.write(lines_.data(), static_cast<std::streamsize>(std::exchange(used_, 0))); }

  std::uint64_t pairs() const { return pairs_; }

 private:
  void put(std::string_view field, char ending) {
    used_ += field.copy(lines_.data() + used_, field.size());
    lines_[used_++] = ending;
  }

  std::ostream& out_;
  common::score_text scores_;
  std::string lines_ = std::string(common::block_bytes, '\0');
  std::size_t used_ = 0;
  std::uint64_t pairs_ = 0;
};

/// Holds the records of one side, and one batch of the other's at a time.
class batched_join {
 public:
  batched_join(const cluster_plan& plan, detail::pairing rule, side held_side, const reduce_options& options,
               pair_writer& writer)
      : plan_(plan), rule_(rule), held_side_(held_side), options_(options), writer_(writer) {}

  void hold(const record& set) {
    if (numbers_.is_closed()) throw content_error("a record of S comes after one of R; sort on the first two fields");
    held_.add(set, numbers_);
  }

  void pass(const record& set) {
    end_holding();
    batch_.add(set, numbers_);
    if (batch_.bytes() >= std::max(options_.least_batch_bytes, held_.bytes())) join_batch();
  }

  /// Call it after the last record too.
  void join_batch() {
    end_holding();
    if (batch_.bytes() == 0) return;
    batch_.complete(numbers_);
    const auto [r, s] = held_side_ == side::s ? std::pair(&batch_, &held_) : std::pair(&held_, &batch_);
    joined(reducer_of(*s).join_batch(r->view(), writer_, join_options()));
    batch_.clear();
  }

  /// Call it after the last `join_batch`.
  void join_held_with_itself() { joined(reducer_of(held_).join_own(writer_, join_options())); }

 private:
  void end_holding() {
    if (numbers_.is_closed()) return;
    held_.complete(numbers_);
    numbers_.close();
  }

  detail::share_reducer<const common::string_list&> reducer_of(const record_store& s) const {
    return {plan_.shape().policy, rule_, s.view()};
  }

  /// A cluster gives each task one core.
  setjoin::options join_options() const {
    const auto progress = [this](double) {
      options_.at_work(writer_.pairs());
      return true;
    };
    return {.threads = 1, .method = plan_.method(), .progress = progress};
  }

  void joined(const stats& ran) {
    writer_.flush();
    options_.has_joined(ran.method);
  }

  const cluster_plan& plan_;
  detail::pairing rule_;
  side held_side_;
  const reduce_options& options_;
  pair_writer& writer_;
  token_numbers numbers_;
  record_store held_;
  record_store batch_;
};

}  // namespace

void reduce_records(const input& shuffled, const cluster_plan& plan, const reduce_options& options, std::ostream& out) {
  pair_writer writer(out);
  std::optional<batched_join> current;
  std::string current_key;
  bool joins_own_share = false;
  const auto finish = [&] {
    if (current) current->join_batch();
    if (joins_own_share) current->join_held_with_itself();
  };
  for_each_line(shuffled, [&](std::string_view line) {
    if (const std::string_view key = take_field(line); !current || key != current_key) {
      const auto reducer = reducer_of_key(key, plan.routes.reducers);
      if (!reducer || *reducer >= plan.routes.busy_reducers()) {
        throw content_error(excerpt(key) + " is no reducer's key; map and reduce with the same plan");
      }
      if (key < current_key) throw content_error("the keys are out of order; sort bytewise on the first two fields");
      finish();
      current.emplace(plan, plan.routes.pairing, side::s, options, writer);
      joins_own_share = plan.routes.joins_own_share(*reducer);
      current_key = key;
    }
    const std::string_view mark = take_field(line);
    if (mark == s_mark) {
      current->hold(split_record(line));
    } else if (mark == r_mark) {
      current->pass(split_record(line));
    } else {
      throw content_error(excerpt(mark) + " marks neither R nor S");
    }
  });
  finish();
}

void join_records(const input& held, side held_side, const input& passing, const cluster_plan& plan,
                  const reduce_options& options, std::ostream& out) {
  using enum detail::pairing;
  pair_writer writer(out);
  // Every record of a self-join is held, and passes too, so each pair is met both ways round.
  batched_join join(plan, plan.routes.pairing == triangular ? mirrored : plan.routes.pairing, held_side, options,
                    writer);
  for_each_line(held, [&](std::string_view line) { join.hold(parse_record(line)); });
  for_each_line(passing, [&](std::string_view line) { join.pass(parse_record(line)); });
  join.join_batch();
}

}  // namespace setjoin::worker
