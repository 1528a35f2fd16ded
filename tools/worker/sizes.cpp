// The steps before the join: counting the sizes, drawing a sample, and planning from them.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <ostream>
#include <setjoin/detail/mapreduce/prefix/prefix_planner.hpp>
#include <vector>

#include "base64.hpp"
#include "steps.hpp"
#include "token_reader.hpp"

namespace setjoin::worker {
namespace {

constexpr double whole_share = 0x1p53;  // A share is written as so many parts of this.

void add_count(std::uint64_t& total, std::uint64_t count) {
  if (count > std::numeric_limits<std::uint64_t>::max() - total) throw content_error("the count is too large");
  total += count;
}

/// All that the runs of count_sizes wrote.
struct input_survey {
  std::array<mapreduce::histogram, 2> counts;
  std::map<std::string, sides> files;
  detail::set_sample sample;
  bool has_sample = false;
  std::uint64_t token_bytes = 0;

  void read(side which, std::string_view line) {
    std::string_view fields = line;
    if (const std::string_view kind = take_field(fields); kind == "file") {
      files[std::string(fields)].add(which);
    } else if (kind == "sample") {
      has_sample = true;
      sample.thin_to(static_cast<double>(take_number<std::uint64_t>(fields)) / whole_share);
      add_count(token_bytes, take_number<std::uint64_t>(fields));
    } else if (kind == "set") {
      const auto tag = detail::set_tag::of(take_number<std::uint64_t>(fields), which == side::s);
      std::string bytes;
      append_decoded(fields, bytes);
      std::vector<std::uint64_t> hashes(bytes.size() / detail::word_bytes);
      for (detail::field_reader words{bytes}; std::uint64_t& hash : hashes) hash = words.take_word();
      sample.add(tag, hashes);
    } else {
      std::uint64_t& total = counts[which == side::s ? 1 : 0][take_number<std::uint32_t>(line)];
      add_count(total, take_number<std::uint64_t>(line));
    }
  }
};

std::string describe(const std::vector<mapreduce::reducer>& reducers) {
  const auto busy = std::ranges::count_if(reducers, [](const auto& each) { return each.max_size > 0; });
  const mapreduce::reducer largest = std::ranges::max(reducers, {}, &mapreduce::reducer::s_tokens);
  return std::to_string(busy) + " of " + std::to_string(reducers.size()) +
         " reducers have work; the largest share of S is about " + std::to_string(largest.s_tokens) + " tokens in " +
         std::to_string(largest.s_sets) + " sets";
}

std::string describe(const detail::partition_estimate& estimate) {
  const auto times_input = [&](double load) {
    const auto tenths = std::llround(std::min(10 * load / std::max(estimate.input, 1.0), 1e15));
    return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10);
  };
  return "the estimated load is " + times_input(estimate.by_prefix) + " times the input with prefix, and " +
         times_input(estimate.by_size) + " times with balanced";
}

detail::partition_estimate plan_by_prefix(cluster_plan& plan, input_survey& found, const detail::size_totals& r,
                                          const detail::size_totals& s) {
  constexpr double shard_bytes = 32 << 20;
  constexpr double base64_growth = 4.0 / 3;
  const auto tokens_of = [](const detail::size_totals& sizes) {
    return static_cast<double>(sizes.up_to(max_set_size).tokens);
  };
  const double tokens = tokens_of(r) + (plan.prefix.self_join ? 0 : tokens_of(s));
  if (tokens > 0 && !found.has_sample)
    throw usage_error("this partition is planned from a sample; run `sizes` with --sample");
  found.sample.thin_to(detail::set_sample::share_for(tokens));
  plan.prefix.token_bytes =
      std::clamp(std::round(static_cast<double>(found.token_bytes) / std::max(tokens, 1.0)), 1.0, 1e9);
  detail::partition_estimate estimate = detail::prefix_planner(plan.prefix, plan.shape().policy, r, s)
                                            .run(found.sample, detail::kernels_for(isa::automatic), shard_bytes);
  estimate.by_prefix *= base64_growth;
  return estimate;
}

}  // namespace

void count_sizes(const input& records, side which, const std::optional<std::string>& file, std::ostream& out,
                 std::optional<std::size_t> sampling_task) {
  // A task does not know how many others there are. If the nth draws 1/n of the most, even the last has its part of
  // that.
  const double most_drawn =
      sampling_task ? detail::set_sample::most_tokens / (static_cast<double>(*sampling_task) + 1) : 0;
  mapreduce::histogram counts;
  token_reader reader;
  detail::set_sample sample;
  double tokens = 0;
  std::uint64_t token_bytes = 0;
  for_each_line(records, [&](std::string_view line) {
    const record set = parse_record(line);
    const std::span hashes = reader.read(set);
    ++counts[hashes.size()];
    if (!sampling_task) return;
    tokens += static_cast<double>(hashes.size());
    token_bytes += reader.distinct_bytes();
    const double share = detail::set_sample::share_for(tokens, most_drawn);
    if (2 * share < sample.share()) sample.thin_to(share);
    if (static_cast<double>(hashes.size()) < detail::set_sample::most_tokens)
      sample.add(tag_of(set, which == side::s), hashes);
  });
  if (file) out << name(which) << "\tfile\t" << *file << '\n';
  for (const auto& [size, count] : counts) out << name(which) << '\t' << size << '\t' << count << '\n';
  if (!sampling_task) return;

  sample.thin_to(detail::set_sample::share_for(tokens, most_drawn));
  out << name(which) << "\tsample\t" << static_cast<std::uint64_t>(sample.share() * whole_share) << '\t' << token_bytes
      << '\n';
  for (std::string text; const auto& set : sample.sets()) {
    text.clear();
    append_base64(detail::bytes_of<std::uint64_t>(set.hashes), text);
    out << name(which) << "\tset\t" << set.tag.bits << '\t' << text << '\n';
  }
}

std::string make_plan(const input& sizes, job_settings settings, std::ostream& out) {
  const bool may_choose = settings.partition == "auto";
  if (may_choose) settings.partition = "prefix";
  cluster_plan plan(settings);
  input_survey found;
  for_each_line(sizes, [&](std::string_view line) {
    const side which = parse_side(take_field(line));
    if (settings.self_join && which == side::s) throw content_error("a self-join has no S");
    found.read(which, line);
  });
  const detail::size_totals r(found.counts[0]);
  const detail::size_totals s(found.counts[settings.self_join ? 0 : 1]);

  std::string remark;
  if (plan.is_by_prefix()) {
    const detail::partition_estimate estimate = plan_by_prefix(plan, found, r, s);
    settings.partition = mapreduce::name(estimate.cheaper());
    remark = describe(estimate);
    if (may_choose) remark += ", so the partition is " + settings.partition;
    if (estimate.cheaper() != mapreduce::partition::prefix) {
      if (may_choose) plan = cluster_plan(settings);
      remark += may_choose ? "; " : ", so prefix is likely to be slower";
    }
  }
  if (!plan.is_by_prefix()) {
    plan.routes = detail::make_job_plan(r, s, plan.shape());
    remark += describe(detail::expected_shares(plan.routes, r, s));
  }
  plan.files = std::move(found.files);
  write_plan(plan, out);
  return remark;
}

}  // namespace setjoin::worker
