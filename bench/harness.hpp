// What the suites share: loading each collection once, timing, and the check of every answer against the baseline's.
#pragma once

#include <benchmark/benchmark.h>

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <setjoin/setjoin.hpp>
#include <string>
#include <vector>

#include "collections.hpp"
#include "task.hpp"

namespace bench {

struct settings {
  std::vector<criterion> criteria;
  setjoin::isa isa = setjoin::isa::automatic;
};

// A collection, or a sample of it, with the views that both contestants are given.
struct workload {
  std::string key;
  collection data;
  std::vector<set_view> r, s;
};

// An evenly spaced sample: so many percent of at most so many sets a side.
struct portion {
  std::size_t most_sets = setjoin::max_sets;
  std::size_t percent = 100;
};

// Loaded on first use, and valid until another is asked for.
const workload& workload_of(const std::string& source, portion part = {});

struct timed_answer {
  answer found;
  double seconds = 0;
};

// The best time of up to five runs, stopping after a second. Throws unless each gives the `expected` answer.
double best_time(const std::function<answer()>& run, const answer& expected);

// Runs the baseline. Its bitmaps can cost more than they save on an easy case, so there it gets the better time of
// running with and without them.
timed_answer run_baseline(const workload& input, criterion wanted);
// The same, but run only once for each case.
const timed_answer& baseline(const workload& input, criterion wanted);

// Registers a row whose body returns its time in seconds. An exception from the body becomes the row's error.
void add_row(const std::string& name, const std::function<double(benchmark::State&)>& body);
// Runs the rows that Google Benchmark's `flags` select, and returns the exit status.
int run_rows(const char* program, std::vector<std::string> flags);

// "suite/collection/threshold/contestant"
std::string row_name(const std::string& suite, const std::string& source, criterion wanted, const std::string& who);

template <class Call>
auto with_policy(criterion wanted, const Call& call) {
  switch (wanted.measure) {
    case measure::jaccard:
      return call(setjoin::jaccard{wanted.threshold()});
    case measure::cosine:
      return call(setjoin::cosine{wanted.threshold()});
    case measure::dice:
      return call(setjoin::dice{wanted.threshold()});
    default:
      return call(setjoin::overlap{wanted.millionths / criterion::denominator});
  }
}

// Times a streaming join, and gives the row its pairs and what ran.
double time_join(benchmark::State& state, const workload& input, criterion wanted, const setjoin::options& options);

// A row for the baseline and one for each of the methods, on one thread. Their names end with `suffix`.
void add_race(const std::string& suite, const std::string& source, portion part, const settings& chosen,
              std::initializer_list<setjoin::method> methods, const std::string& suffix = "");

// The rows SUITE/COLLECTION/fvt and /lfvt, which build the trees as published on one thread. `wanted` checks them.
void add_published_trees(const std::string& suite, const std::string& source, portion part, criterion wanted);

void add_join_suites(const std::string& source, const settings& chosen);
void add_tree_suites(const std::string& source, const settings& chosen);
void add_choice_suite(const std::string& source, const settings& chosen);
void add_shape_suite(const settings& chosen);

}  // namespace bench
