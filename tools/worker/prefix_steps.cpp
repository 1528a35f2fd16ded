#include "prefix_steps.hpp"

#include <optional>
#include <ostream>
#include <setjoin/detail/mapreduce/prefix/cell_joiner.hpp>
#include <setjoin/detail/mapreduce/prefix/link_round.hpp>
#include <setjoin/detail/mapreduce/prefix/send_round.hpp>
#include <setjoin/detail/mapreduce/prefix/sketch_mapper.hpp>
#include <string>

#include "base64.hpp"
#include "common/line_reader.hpp"
#include "pair_writer.hpp"
#include "record_store.hpp"
#include "shuffle_line.hpp"
#include "token_reader.hpp"

namespace setjoin::worker {
namespace {

using detail::prefix_round;

constexpr char first_bucket = '0';
constexpr char first_round = '1';

class line_outbox final : public detail::outbox {
 public:
  line_outbox(const detail::prefix_plan& plan, prefix_round round, std::ostream& out)
      : outbox(plan, std::size_t{16} << 20), plan_(plan), round_(round), out_(out) {}

  /// The last records leave only by this. A shuffle costs more by the line than by the byte, so small pages share one.
  void spill() override {
    constexpr std::size_t full_line = 2048;  // Spark hands a reducer 10,000 lines at a time.
    const std::span pages = close_pages();
    detail::radix_sort(pages.data(), pages.size(), [](const page& each) { return each.shard; });
    for (std::size_t at = 0; at < pages.size();) {
      const std::size_t shard = pages[at].shard;
      records_.clear();
      while (at < pages.size() && pages[at].shard == shard && records_.size() < full_line)
        records_ += pages[at++].records;
      write_line(shard, records_);
    }
    clear();
  }

 private:
  void write_line(std::size_t shard, std::string_view records) {
    line_ = key_of_reducer(shard / plan_.buckets, plan_.reducers);
    line_ += {'\t', static_cast<char>(first_bucket + shard % plan_.buckets), '\t',
              static_cast<char>(first_round + static_cast<char>(round_))};
    append_base64(records, line_);
    if (line_.size() >= common::max_line_bytes)
      throw run_error("a record is too long for the partition prefix, whose limit is 47 MiB");
    out_ << line_ << '\n';
  }

  const detail::prefix_plan& plan_;
  prefix_round round_;
  std::ostream& out_;
  std::string records_;
  std::string line_;
};

/// Reduces the shards of one round.
class round_reducer final : private detail::round_watcher {
 public:
  round_reducer(const cluster_plan& plan, prefix_round round, const reduce_options& options, std::ostream& out)
      : plan_(plan),
        round_(round),
        options_(options),
        policy_{plan.shape().policy},
        linker_(plan.prefix, detail::kernels_for(isa::automatic), policy_),
        next_(plan.prefix, static_cast<prefix_round>(static_cast<char>(round) + 1), out),
        writer_(out) {}

  [[nodiscard]] prefix_round round() const { return round_; }

  void reduce(std::string_view records) try {
    at_work();
    const detail::shard_pieces pieces(&records, 1);
    if (round_ == prefix_round::join_sets) {
      sorter_.for_each_cell(pieces, [&](detail::place cell, auto visits) { join(cell, visits); });
    } else if (round_ == prefix_round::link_keys || round_ == prefix_round::link_sketches) {
      linker_.reduce(round_, pieces, next_, *this);
    } else {
      sender_.reduce(round_, pieces, next_);
    }
  } catch (const detail::damaged_record& error) {
    throw content_error(error.what());
  }

  void finish() {
    next_.spill();
    writer_.flush();
    if (last_method_ != method::automatic) options_.has_joined(last_method_);
  }

 private:
  void at_work() override { options_.at_work(writer_.pairs()); }

  void join(detail::place cell, std::span<const detail::visit> visits) {
    token_numbers numbers;
    store_.clear();
    for (const detail::visit& each : visits) store_.add(split_record(each.content), numbers);
    store_.complete(numbers);
    store_.sort_each();
    const auto whole = store_.view();
    const options how = options_.for_join(plan_, writer_);
    const bool is_unordered = plan_.prefix.self_join && policy_.policy.symmetric();
    const auto write = [&](const match& found) {
      const std::string_view r = whole.names[found.r];
      const std::string_view s = whole.names[found.s];
      is_unordered&& s < r ? writer_(s, r, found) : writer_(r, s, found);
    };
    const detail::cell_joiner::pair_taker take = write;
    const stats ran =
        plan_.prefix.finds_groups
            ? writer_.link(
                  whole.sets, [&](std::size_t set) { return whole.names[set]; }, policy_.policy, how)
            : detail::cell_joiner(policy_.policy, {}, visits, whole.sets).run(cell, plan_.prefix.self_join, how, &take);
    if (ran.method != method::automatic) last_method_ = ran.method;
  }

  const cluster_plan& plan_;
  prefix_round round_;
  const reduce_options& options_;
  detail::either_way policy_;
  detail::link_round linker_;
  detail::send_round sender_;
  detail::cell_sorter sorter_;
  record_store store_;
  line_outbox next_;
  pair_writer writer_;
  method last_method_ = method::automatic;
};

}  // namespace

void map_by_prefix(const input& records, const cluster_plan& plan, sides roles, std::size_t only_round,
                   std::ostream& out) {
  const auto is_wanted = [&](prefix_round round) {
    return only_round == 0 || only_round == static_cast<std::size_t>(round) + 1;
  };
  const detail::either_way policy{plan.shape().policy};
  detail::sketch_mapper mapper(plan.prefix, policy);
  line_outbox keys(plan.prefix, prefix_round::link_keys, out);
  line_outbox sketches(plan.prefix, prefix_round::send_sketches, out);
  line_outbox sets(plan.prefix, prefix_round::send_sets, out);
  token_reader tokens;
  std::string text;
  for_each_line(records, [&](std::string_view line) {
    const record set = parse_record(line);
    const std::span hashes = tokens.read(set);
    for (const bool is_s : {false, true}) {
      const detail::set_tag tag = tag_of(set, is_s);
      if (!(is_s ? roles.s && !plan.prefix.self_join : roles.r) || !mapper.sketch(tag, hashes)) continue;
      if (is_wanted(prefix_round::link_keys)) mapper.send_keys(keys);
      if (is_wanted(prefix_round::send_sketches)) mapper.post_sketch(sketches);
      if (!is_wanted(prefix_round::send_sets)) continue;
      tokens.format(set.id, text);
      sets.post(tag, text);
    }
  });
  for (line_outbox* each : {&keys, &sketches, &sets}) each->spill();
}

void reduce_by_prefix(const input& shuffled, const cluster_plan& plan, const reduce_options& options,
                      std::ostream& out) {
  constexpr std::size_t head_length = key_length + 3;
  std::optional<round_reducer> reducer;
  std::string head;
  std::string records;
  for_each_line(shuffled, [&](std::string_view line) {
    const auto round =
        line.size() > head_length ? static_cast<std::size_t>(line[head_length] - first_round) : ~std::size_t{0};
    if (round >= detail::prefix_rounds || !reducer_of_key(line.substr(0, key_length), plan.prefix.reducers))
      throw content_error(excerpt(line) + " is for no round of this job; map and reduce with the same plan");
    if (!reducer) reducer.emplace(plan, static_cast<prefix_round>(round), options, out);
    if (static_cast<prefix_round>(round) != reducer->round())
      throw content_error("the lines are for several rounds; reduce one at a time");
    if (const std::string_view next = line.substr(0, head_length); next != head) {
      if (next < head) throw content_error("the keys are out of order; sort bytewise on the first two fields");
      reducer->reduce(records);
      records.clear();
      head = next;
    }
    append_decoded(line.substr(head_length + 1), records);
  });
  if (!reducer) return;
  try {
    reducer->reduce(records);
  } catch (const content_error& error) {
    throw run_error(shuffled.name + ": " + error.what());
  }
  reducer->finish();
}

}  // namespace setjoin::worker
