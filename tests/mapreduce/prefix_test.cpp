// The partition `prefix` in process: where it differs from the others, which job_test.cpp runs it beside.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>

#include "corpora.hpp"
#include "jobs.hpp"
#include "samples.hpp"
#include "verify.hpp"

namespace {

namespace mapreduce = setjoin::mapreduce;

const oracle::measure four_fifths{oracle::formula::jaccard, 4, 5};

mapreduce::options by_prefix(std::size_t count) {
  return {.threads = 2, .reducers = count, .partition = mapreduce::partition::prefix};
}

double input_bytes(const testing::problem& input) {
  std::size_t tokens = 0;
  for (const oracle::set& set : input.s ? testing::concatenated(*input.r, *input.s) : *input.r) tokens += set.size();
  return 4.0 * static_cast<double>(tokens);
}

double heaviest_over_mean(const mapreduce::stats& ran) {
  double total = 0;
  for (const mapreduce::reducer& each : ran.reducers) total += each.estimated_load;
  const double most = std::ranges::max(ran.reducers, {}, &mapreduce::reducer::estimated_load).estimated_load;
  return most * static_cast<double>(ran.reducers.size()) / total;
}

}  // namespace

TEST_CASE("prefix finds a family's pairs once each, with signatures of any width and in grids", "[threads]") {
  // With their keys these sets send two words, two or four, four or none, and none.
  const std::size_t size = GENERATE(12U, 230U, 600U, 900U);
  oracle::collection s = testing::draw_corpus({.sets = size < 100 ? 600U : 120U, .size = size, .family_every = 2});
  const bool is_self = GENERATE(true, false);
  const oracle::collection r = is_self ? s : testing::take_third(s);
  for (const oracle::measure& measure : {four_fifths, oracle::measure{oracle::formula::containment, 9, 10}}) {
    if (size > 230 && !measure.symmetric()) continue;
    const oracle::pairs all = oracle::join(r, s, measure);
    const oracle::pairs expected = is_self ? oracle::self_join(all, measure) : all;
    REQUIRE(expected.size() > r.size());
    const testing::problem input{&r, is_self ? nullptr : &s, measure};
    CAPTURE(size, is_self, measure);
    CHECK_NOTHROW(testing::verify_equal(testing::collect_job(input, by_prefix(300)), expected, measure));
    CHECK(testing::count_job(input, by_prefix(20)).pairs == expected.size());
  }
}

TEST_CASE("what prefix moves does not grow with the reducers") {
  oracle::collection s =
      testing::draw_corpus(GENERATE(testing::corpus_shape{.sets = 1500, .size = 300, .universe = 3'000'000},
                                    testing::corpus_shape{.sets = 8000, .size = 14, .universe = 5000}));
  const oracle::collection r = testing::take_third(s);
  const testing::problem input{&s, GENERATE(true, false) ? &r : nullptr, four_fifths};
  const mapreduce::stats few = testing::count_job(input, by_prefix(256));
  const mapreduce::stats many = testing::count_job(input, by_prefix(4096));
  CHECK(static_cast<double>(few.shuffled_bytes) > 2 * input_bytes(input));  // The keys count too.
  CHECK(static_cast<double>(few.shuffled_bytes) < 5 * input_bytes(input));
  // With smaller cells, a few more places become grids.
  CHECK(many.shuffled_bytes <= few.shuffled_bytes + few.shuffled_bytes / 100);
  CHECK(many.pairs == few.pairs);
  CHECK(few.advised == mapreduce::partition::prefix);
  CHECK(testing::count_job(input, by_prefix(2)).advised == mapreduce::partition::balanced);
}

TEST_CASE("prefix spreads a key that is in a tenth of the sets") {
  const bool is_family = GENERATE(true, false);
  oracle::collection s = testing::draw_corpus({.sets = 6000, .size = 15, .family_every = is_family ? 10U : 0U});
  // A set of one token has no other key.
  for (std::size_t i = 0; !is_family && i < s.size(); i += 10) s[i] = {7};
  const oracle::collection r = testing::take_third(s);
  const testing::problem input{&s, GENERATE(true, false) ? &r : nullptr, four_fifths};
  CHECK(heaviest_over_mean(testing::count_job(input, by_prefix(256))) < 4);
}

TEST_CASE("the planner advises against prefix for dense sets and low thresholds") {
  const oracle::collection dense = testing::draw_corpus({.sets = 1000, .size = 30, .universe = 30});
  CHECK(testing::count_job({&dense, nullptr, four_fifths}, by_prefix(64)).advised == mapreduce::partition::balanced);
  const oracle::collection sparse = testing::draw_corpus({.sets = 2000, .size = 15, .universe = 3000});
  const oracle::measure low{oracle::formula::jaccard, 1, 5};
  CHECK(testing::count_job({&sparse, nullptr, low}, by_prefix(64)).advised == mapreduce::partition::balanced);
  CHECK(testing::count_job({&sparse, nullptr, four_fifths}, by_prefix(64)).advised == mapreduce::partition::prefix);
}

TEST_CASE("from sizes alone, prefix is planned as even shares") {
  const mapreduce::histogram r{{2, 8}}, s{{3, 4}};
  const auto shares = testing::plan_job(r, &s, four_fifths, 4, mapreduce::partition::prefix);
  REQUIRE(shares.size() == 4);
  CHECK(std::tuple(shares[3].r_sets, shares[3].r_tokens, shares[3].s_sets, shares[3].s_tokens) ==
        std::tuple(2U, 4U, 1U, 3U));
  CHECK(shares[3].estimated_load == 40);
}
