#include "plan_file.hpp"

#include <algorithm>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <utility>

namespace setjoin::worker {
namespace {

/// The first line of a plan with no method, and of one with a method.
constexpr std::string_view format_1 = "setjoin-plan\t1";
constexpr std::string_view format_2 = "setjoin-plan\t2";

mapreduce::partition parse_partition(std::string_view text) {
  using enum mapreduce::partition;
  for (const mapreduce::partition each : {load, balanced, hash}) {
    if (text == mapreduce::name(each)) return each;
  }
  throw usage_error("there is no partition " + excerpt(text) + "; choose load, balanced or hash");
}

method parse_method(std::string_view text) {
  if (text == "auto") return method::automatic;
  for (const method each : {method::fvt, method::lfvt, method::sliced, method::pruned, method::counted}) {
    if (text == setjoin::name(each)) return each;
  }
  throw usage_error("there is no method " + excerpt(text) + "; choose auto, fvt, lfvt, sliced, pruned or counted");
}

cluster_plan parse_job(std::string_view fields, bool has_method) {
  if (take_field(fields) != "job") throw content_error("the job's settings are missing");
  job_settings settings;
  settings.measure = take_field(fields);
  settings.threshold = take_field(fields);
  settings.partition = take_field(fields);
  settings.reducers = take_number<std::size_t>(fields);
  const std::string_view kind = has_method ? take_field(fields) : fields;
  settings.self_join = kind == "self";
  if (!settings.self_join && kind != "r-s") throw content_error(excerpt(kind) + " is no kind of join");
  if (has_method) settings.method = fields;
  try {
    return cluster_plan(std::move(settings));
  } catch (const usage_error& error) {
    throw content_error(error.what());
  }
}

void parse_row(std::string_view fields, cluster_plan& plan) {
  const detail::plan_row row{.s_sizes = {take_number<std::uint32_t>(fields), take_number<std::uint32_t>(fields)},
                             .begin_key = take_number<std::uint64_t>(fields),
                             .end_key = take_number<std::uint64_t>(fields),
                             .columns = take_number<std::size_t>(fields),
                             .first_column_end = take_number<std::uint64_t>(fields)};
  detail::job_plan& routes = plan.routes;
  const detail::policy_ref policy = plan.shape().policy;
  const bool is_in_order = row.begin() <= row.end() && (routes.rows.empty() || routes.rows.back().end() <= row.begin());
  const bool has_keys = std::max({row.begin_key, row.end_key, row.first_column_end}) <= detail::key_count;
  const bool has_reducers = row.columns <= routes.reducers - routes.busy_reducers() &&
                            row.columns >= (row.first_column_end < detail::key_count ? 2U : 1U);
  if (!is_in_order || !has_keys || !has_reducers || row.s_sizes.max > max_set_size ||
      !detail::can_match(policy, row.s_sizes.min) || !detail::can_match(policy, row.s_sizes.max)) {
    throw content_error("the row does not fit the job");
  }
  detail::add_row(routes, policy, row);
}

}  // namespace

std::string_view name(side which) { return which == side::r ? "r" : "s"; }

side parse_side(std::string_view text) {
  if (text != "r" && text != "s") throw content_error(excerpt(text) + " is no side; it must be r or s");
  return text == "r" ? side::r : side::s;
}

cluster_plan::cluster_plan(job_settings given)
    : settings_(std::move(given)),
      partition_(parse_partition(settings_.partition)),
      method_(parse_method(settings_.method)) {
  try {
    measure_ = common::parse_measure(settings_.measure, settings_.threshold);
    routes = detail::empty_plan(shape());
  } catch (const std::logic_error& error) {
    throw usage_error(error.what());
  }
}

detail::job_shape cluster_plan::shape() const {
  return {detail::policy_ref(measure_), settings_.self_join, settings_.reducers, partition_};
}

void write_plan(const cluster_plan& plan, std::ostream& out) {
  const job_settings& job = plan.settings();
  const bool has_method = plan.method() != method::automatic;
  out << (has_method ? format_2 : format_1) << "\njob\t" << job.measure << '\t' << job.threshold << '\t'
      << job.partition << '\t' << job.reducers << '\t' << (job.self_join ? "self" : "r-s")
      << (has_method ? '\t' + job.method : "") << '\n';
  for (const detail::plan_row& row : plan.routes.rows) {
    out << "row\t" << row.s_sizes.min << '\t' << row.s_sizes.max << '\t' << row.begin_key << '\t' << row.end_key << '\t'
        << row.columns << '\t' << row.first_column_end << '\n';
  }
  for (const auto& [file, roles] : plan.files) {
    if (roles.r) out << "file\tr\t" << file << '\n';
    if (roles.s) out << "file\ts\t" << file << '\n';
  }
  out << "end\n";
}

cluster_plan read_plan(const input& text) {
  bool started = false;
  bool has_method = false;
  bool ended = false;
  std::optional<cluster_plan> plan;
  for_each_line(text, [&](std::string_view line) {
    if (!std::exchange(started, true)) {
      has_method = line == format_2;
      if (!has_method && line != format_1)
        throw content_error("this is not a plan of format 1 or 2; make one with this worker");
    } else if (!plan) {
      plan = parse_job(line, has_method);
    } else if (const std::string_view kind = take_field(line); kind == "row" && !ended) {
      parse_row(line, *plan);
    } else if (kind == "file" && !ended) {
      const side which = parse_side(take_field(line));
      plan->files[std::string(line)].add(which);
    } else if (kind != "end" || std::exchange(ended, true)) {
      throw content_error(excerpt(kind) + " does not belong here");
    }
  });
  if (!ended) throw run_error(text.name + ": the plan is cut off");
  return std::move(*plan);
}

}  // namespace setjoin::worker
