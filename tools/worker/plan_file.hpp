// The plan that the driver makes and every task reads. Its fields are separated by tabs:
//
//     setjoin-plan  FORMAT
//     job     MEASURE  THRESHOLD  PARTITION  REDUCERS  self|r-s|groups  METHOD     format 1 has no METHOD
//     row     MIN_SIZE  MAX_SIZE  BEGIN_KEY  END_KEY  COLUMNS  FIRST_COLUMN_END    for each detail::plan_row, in order
//     prefix  BUCKETS  TOKEN_BYTES  CELL_LOAD  MOST_WIDTH  CELLS  COUNTS           in place of rows:
//     detail::prefix_plan grid    NAME  WIDTH                                                          for each heavy
//     key, by rising name file    r|s  NAME                                                            for each file
//     that Hadoop read end
//
// COUNTS is in base64. For each of the CELLS of detail::rough_counts that is above 1, it has two varints: how many
// cells lie between that and the one before, and its count.
//
// A plan takes the lowest format that can hold it, so that older workers read it: 2 if its method is not `auto`, and 3
// for `prefix` or `groups`.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <map>
#include <setjoin/detail/mapreduce/planner.hpp>
#include <setjoin/detail/mapreduce/prefix/prefix_plan.hpp>
#include <string>
#include <string_view>

#include "common/measure.hpp"
#include "records.hpp"

namespace setjoin::worker {

enum class side { r, s };

std::string_view name(side which);
side parse_side(std::string_view text);

/// The parts that a mapper's records play.
struct sides {
  bool r = false;
  bool s = false;

  void add(side which) { (which == side::r ? r : s) = true; }
};

/// As the user gave them.
struct job_settings {
  std::string measure = "jaccard";
  std::string threshold{};
  std::string partition = "balanced";
  std::size_t reducers = 1;
  bool self_join = false;
  std::string method = "auto";
  bool groups = false;  ///< In a self-join: write only enough pairs to link the same groups.
};

class cluster_plan {
 public:
  /// A plan with no rows yet. Throws usage_error if a setting is wrong.
  explicit cluster_plan(job_settings given);

  const job_settings& settings() const { return settings_; }

  setjoin::method method() const { return method_; }

  bool is_by_prefix() const { return partition_ == mapreduce::partition::prefix; }

  /// Its policy lasts as long as this plan.
  detail::job_shape shape() const;

  detail::job_plan routes;
  detail::prefix_plan prefix;
  std::map<std::string, sides> files;  ///< By their percent-encoded names.

 private:
  job_settings settings_;
  any_policy measure_ = jaccard{};
  mapreduce::partition partition_;
  setjoin::method method_;
};

void write_plan(const cluster_plan& plan, std::ostream& out);
cluster_plan read_plan(const input& text);

}  // namespace setjoin::worker
