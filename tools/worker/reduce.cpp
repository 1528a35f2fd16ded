// The steps that join: one side's records are held, and the other's pass by in batches.
#include <optional>
#include <ostream>
#include <setjoin/detail/mapreduce/share_reducer.hpp>
#include <string>
#include <utility>
#include <vector>

#include "pair_writer.hpp"
#include "prefix_steps.hpp"
#include "record_store.hpp"
#include "shuffle_line.hpp"
#include "steps.hpp"

namespace setjoin::worker {
namespace {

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
    // For groups, the records of a batch are compared with each other too.
    if (!plan_.settings().groups || batch_.bytes() == 0) batch_.forget_lacking(numbers_);
    batch_.add(set, numbers_);
    if (batch_.bytes() >= std::max(options_.least_batch_bytes, held_.bytes())) join_batch();
  }

  /// Call it after the last record too.
  void join_batch() {
    end_holding();
    if (batch_.bytes() == 0) return;
    batch_.complete(numbers_);
    const auto [r, s] = held_side_ == side::s ? std::pair(&batch_, &held_) : std::pair(&held_, &batch_);
    joined(plan_.settings().groups ? link_all() : reducer_of(*s).join_batch(r->view(), writer_, join_options()));
    batch_.clear();
  }

  /// Call it after the last `join_batch`.
  void join_held_with_itself() {
    joined(plan_.settings().groups ? link_all() : reducer_of(held_).join_own(writer_, join_options()));
  }

 private:
  void end_holding() {
    if (numbers_.is_closed()) return;
    held_.complete(numbers_);
    numbers_.close();
  }

  detail::share_reducer<const common::string_list&> reducer_of(const record_store& s) const {
    return {plan_.shape().policy, rule_, s.view()};
  }

  stats link_all() {
    auto all = held_.view();
    const auto batch = batch_.view();
    all.sets.insert(all.sets.end(), batch.sets.begin(), batch.sets.end());
    const std::size_t held = all.names.size();
    const auto id_of = [&](std::size_t set) { return set < held ? all.names[set] : batch.names[set - held]; };
    return writer_.link(all.sets, id_of, plan_.shape().policy, join_options());
  }

  setjoin::options join_options() const { return options_.for_join(plan_, writer_); }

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
  if (plan.is_by_prefix()) return reduce_by_prefix(shuffled, plan, options, out);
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
