#include <catch2/catch.hpp>

#include "jobs.hpp"
#include "samples.hpp"
#include "scarce_memory.hpp"

TEST_CASE("a failed allocation in a MapReduce job reaches the caller and leaks nothing") {
  const auto sets = testing::draw(300, 400, {.universe = 200}, 1);
  const testing::problem input{&sets.r, GENERATE(true, false) ? &sets.s : nullptr, {oracle::formula::jaccard, 1, 3}};
  const setjoin::mapreduce::options options{.threads = GENERATE(1U, 3U), .reducers = 5};
  testing::fail_each_allocation([&] { return testing::collect_job(input, options); });
}

TEST_CASE("so does one in the rounds of prefix") {
  const auto sets = testing::draw(20, 30, {.universe = 60}, 1);
  const testing::problem input{&sets.r, &sets.s, {oracle::formula::jaccard, 2, 3}};
  const setjoin::mapreduce::options options{
      .threads = GENERATE(1U, 3U), .reducers = 3, .partition = setjoin::mapreduce::partition::prefix};
  testing::fail_each_allocation([&] { return testing::collect_job(input, options); });
}
