#include "plan_file.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <utility>

#include <setjoin/detail/mapreduce/prefix/records.hpp>

#include "base64.hpp"

namespace setjoin::worker {
namespace {

constexpr std::array<std::string_view, 3> first_lines{"setjoin-plan\t1", "setjoin-plan\t2", "setjoin-plan\t3"};

mapreduce::partition parse_partition(std::string_view text) {
  using enum mapreduce::partition;
  for (const mapreduce::partition each : {load, balanced, hash, prefix}) {
    if (text == mapreduce::name(each)) return each;
  }
  throw usage_error("there is no partition " + excerpt(text) + "; choose load, balanced, hash or prefix");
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
  settings.groups = kind == "groups";
  settings.self_join = kind == "self" || settings.groups;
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

void parse_counts(std::string_view text, detail::rough_counts& counts) try {
  std::string bytes;
  append_decoded(text, bytes);
  std::size_t next = 0;
  for (detail::field_reader numbers{bytes}; !numbers.rest.empty(); ++next) {
    next += numbers.take_number();
    const std::uint32_t count = numbers.take_number();
    if (next >= counts.cells.size() || count > detail::rough_counts::highest) throw detail::damaged_record();
    counts.cells[next] = static_cast<std::uint8_t>(count);
  }
  counts.mark_common();
} catch (const detail::damaged_record&) {
  throw content_error("the counts are damaged");
}

void parse_prefix(std::string_view fields, detail::prefix_plan& plan) {
  constexpr std::size_t most_cells = 1 << 26;
  plan.buckets = take_number<std::size_t>(fields);
  plan.token_bytes = take_number<std::uint32_t>(fields);
  plan.cell_load = static_cast<double>(take_number<std::uint64_t>(fields));
  plan.most_width = take_number<std::size_t>(fields);
  const auto cells = take_number<std::size_t>(fields);
  if (plan.buckets == 0 || plan.buckets > detail::prefix_plan::most_buckets ||
      !detail::place::is_width(plan.most_width) || !std::has_single_bit(cells) ||
      cells < detail::rough_counts(0).cells.size() || cells > most_cells) {
    throw content_error("the settings of the partition are out of range");
  }
  plan.counts.cells.assign(cells, 0);
  parse_counts(fields, plan.counts);
}

void parse_grid(std::string_view fields, detail::heavy_keys& heavy) {
  const auto key = take_number<std::uint64_t>(fields);
  const auto width = take_number<std::size_t>(fields);
  if (!detail::place::is_width(width) || (!heavy.grids().empty() && key <= heavy.grids().back().name()))
    throw content_error("the grid does not fit the job");
  heavy.add(detail::place::named(key, width));
}

void write_prefix(const detail::prefix_plan& plan, std::ostream& out) {
  std::string bytes;
  const auto write = [&](std::size_t number) {
    std::array<char, detail::longest_varint> room{};
    bytes.append(room.data(), detail::write_varint(number, room.data()));
  };
  for (std::size_t cell = 0, next = 0; cell < plan.counts.cells.size(); ++cell) {
    if (plan.counts.cells[cell] <= 1) continue;
    write(cell - std::exchange(next, cell + 1));
    write(plan.counts.cells[cell]);
  }
  std::string counts;
  append_base64(bytes, counts);
  out << "prefix\t" << plan.buckets << '\t' << static_cast<std::uint32_t>(plan.token_bytes) << '\t'
      << static_cast<std::uint64_t>(std::min(plan.cell_load, 0x1p63)) << '\t' << plan.most_width << '\t'
      << plan.counts.cells.size() << '\t' << counts << '\n';
  for (const detail::place grid : plan.heavy.grids()) out << "grid\t" << grid.name() << '\t' << grid.width() << '\n';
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
  if (settings_.groups && !settings_.self_join) throw usage_error("groups are those of a self-join; add --self");
  prefix.self_join = settings_.self_join;
  prefix.finds_groups = settings_.groups;
  prefix.reducers = settings_.reducers;
}

detail::job_shape cluster_plan::shape() const {
  return {detail::policy_ref(measure_), settings_.self_join, settings_.reducers, partition_};
}

void write_plan(const cluster_plan& plan, std::ostream& out) {
  const job_settings& job = plan.settings();
  const std::size_t format = plan.is_by_prefix() || job.groups ? 3 : plan.method() != method::automatic ? 2 : 1;
  const char* const kind = job.groups ? "groups" : job.self_join ? "self" : "r-s";
  out << first_lines[format - 1] << "\njob\t" << job.measure << '\t' << job.threshold << '\t' << job.partition << '\t'
      << job.reducers << '\t' << kind << (format > 1 ? '\t' + job.method : "") << '\n';
  if (plan.is_by_prefix()) write_prefix(plan.prefix, out);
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
  bool has_counts = false;
  bool ended = false;
  std::optional<cluster_plan> plan;
  for_each_line(text, [&](std::string_view line) {
    if (!std::exchange(started, true)) {
      has_method = line != first_lines[0];
      if (std::ranges::find(first_lines, line) == first_lines.end())
        throw content_error("this is not a plan of format 1, 2 or 3; make one with this worker");
    } else if (!plan) {
      plan = parse_job(line, has_method);
    } else if (const std::string_view kind = take_field(line); kind == "row" && !ended && !plan->is_by_prefix()) {
      parse_row(line, *plan);
    } else if (kind == "prefix" && !ended && plan->is_by_prefix() && !std::exchange(has_counts, true)) {
      parse_prefix(line, plan->prefix);
    } else if (kind == "grid" && !ended && has_counts) {
      parse_grid(line, plan->prefix.heavy);
    } else if (kind == "file" && !ended) {
      const side which = parse_side(take_field(line));
      plan->files[std::string(line)].add(which);
    } else if (kind != "end" || std::exchange(ended, true)) {
      throw content_error(excerpt(kind) + " does not belong here");
    }
  });
  if (!ended || plan->is_by_prefix() != has_counts) throw run_error(text.name + ": the plan is cut off");
  return std::move(*plan);
}

}  // namespace setjoin::worker
