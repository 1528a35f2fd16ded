// The plan that the driver makes and every task reads. Its fields are separated by tabs:
//
//     setjoin-plan  FORMAT
//     job   MEASURE  THRESHOLD  PARTITION  REDUCERS  self|r-s  METHOD              format 1 has no METHOD
//     row   MIN_SIZE  MAX_SIZE  BEGIN_KEY  END_KEY  COLUMNS  FIRST_COLUMN_END      for each detail::plan_row, in order
//     file  r|s  NAME                                                              for each file that Hadoop read
//     end
//
// A plan whose method is `auto` is written in format 1, which every worker reads. Any other takes format 2.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <map>
#include <setjoin/detail/mapreduce/planner.hpp>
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
};

class cluster_plan {
 public:
  /// A plan with no rows yet. Throws usage_error if a setting is wrong.
  explicit cluster_plan(job_settings given);

  const job_settings& settings() const { return settings_; }

  setjoin::method method() const { return method_; }

  /// Its policy lasts as long as this plan.
  detail::job_shape shape() const;

  detail::job_plan routes;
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
