#include <ostream>
#include <setjoin/detail/mapreduce/load_model.hpp>

#include "prefix_steps.hpp"
#include "shuffle_line.hpp"
#include "steps.hpp"
#include "token_reader.hpp"

namespace setjoin::worker {
namespace {

/// Depends on the id alone, so that a task which is run again sends each record where it went before.
detail::grid_key key_of_id(std::string_view id) {
  std::uint64_t hash = 0xCBF29CE484222325;  // FNV-1a, and then SplitMix64's finaliser to spread it.
  for (const char byte : id) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9;
  hash = (hash ^ (hash >> 27)) * 0x94D049BB133111EB;
  hash ^= hash >> 31;
  return {static_cast<std::uint32_t>(hash >> 32), static_cast<std::uint32_t>(hash)};
}

}  // namespace

void map_records(const input& records, const cluster_plan& plan, sides roles, std::ostream& out,
                 std::size_t only_round) {
  if (plan.is_by_prefix()) return map_by_prefix(records, plan, roles, only_round, out);
  token_reader tokens;
  std::string text;
  const auto send = [&](std::size_t reducer, std::string_view mark) {
    out << key_of_reducer(reducer, plan.routes.reducers) << '\t' << mark << '\t' << text << '\n';
  };
  for_each_line(records, [&](std::string_view line) {
    const record set = parse_record(line);
    const std::size_t size = tokens.read(set).size();
    if (size == 0) return;
    tokens.format(set.id, text);
    const detail::grid_key key = key_of_id(set.id);
    if (roles.r) plan.routes.route_r(size, key, [&](std::size_t reducer) { send(reducer, r_mark); });
    if (!roles.s) return;
    if (const detail::plan_row* row = plan.routes.route_s(size, key)) {
      for (std::size_t column = 0; column < row->columns; ++column) send(row->first_reducer + column, s_mark);
    } else if (detail::can_match(plan.shape().policy, size)) {
      throw content_error("the plan has no reducer for " + excerpt(set.id) +
                          "; the input has changed since its sizes were counted");
    }
  });
}

}  // namespace setjoin::worker
