// The in-process job, against the oracle.
#include <algorithm>
#include <atomic>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

#include "jobs.hpp"
#include "samples.hpp"
#include "verify.hpp"

namespace {

namespace mapreduce = setjoin::mapreduce;
using mapreduce::partition;

constexpr std::array all_partitions{partition::load, partition::balanced, partition::hash, partition::prefix};

oracle::pairs right_answer(const testing::problem& input) {
  if (input.s) return oracle::join(*input.r, *input.s, input.measure);
  return oracle::self_join(oracle::join(*input.r, *input.r, input.measure), input.measure);
}

void verify_job(const testing::problem& input, const oracle::pairs& expected, const mapreduce::options& options) {
  CAPTURE(input.measure, input.s == nullptr, options.reducers, name(options.partition), name(options.method));
  CHECK_NOTHROW(testing::verify_equal(testing::collect_job(input, options), expected, input.measure));
  CHECK(testing::count_job(input, options).pairs == expected.size());
}

struct many_pairs {
  testing::sides sets = testing::draw(600, 700, {.min_size = 3, .universe = 25}, 3);
  testing::problem input{&sets.r, &sets.s, {oracle::formula::jaccard, 1, 5}};
  mapreduce::options options{.threads = 3, .reducers = 7};

  void take_each_kind_of_job() { options.partition = GENERATE(partition::balanced, partition::prefix); }
};

}  // namespace

TEST_CASE("every measure and partition gives the oracle's pairs, once each") {
  const auto form = GENERATE(testing::shape{}, testing::shape{.min_size = 8, .max_size = 8, .universe = 30},
                             testing::shape{.max_size = 60, .universe = 200, .skew = 2});
  const auto [r, s] = testing::scrambled(testing::draw(70, 90, form, 1), 1);
  constexpr std::array<std::size_t, 5> counts{1, 2, 4, 7, 19};  // Of reducers. They take turns.
  std::size_t turn = 0;
  for (const oracle::measure& measure : testing::all_measures()) {
    for (const testing::problem& input : {testing::problem{&r, &s, measure}, testing::problem{&s, nullptr, measure}}) {
      const oracle::pairs expected = right_answer(input);
      for (const partition how : all_partitions)
        verify_job(input, expected, {.threads = 1, .reducers = counts[turn++ % counts.size()], .partition = how});
    }
  }
}

TEST_CASE("weights give the oracle's pairs with every partition") {
  const auto [r, s] = testing::scrambled(testing::draw(70, 90, {.universe = 200, .skew = 2}, 2), 2);
  const oracle::measure measure = GENERATE(oracle::measure{oracle::formula::cosine, 1, 2, oracle::weighing::idf},
                                           oracle::measure{oracle::formula::containment, 2, 3, oracle::weighing::light},
                                           oracle::measure{oracle::formula::jaccard, 1, 3, oracle::weighing::heavy});
  for (const testing::problem& input : {testing::problem{&r, &s, measure}, testing::problem{&s, nullptr, measure}}) {
    for (const partition how : all_partitions)
      verify_job(input, right_answer(input), {.threads = 2, .reducers = 5, .partition = how});
  }
}

TEST_CASE("a single size is shared exactly among any number of reducers") {
  oracle::collection sets;
  for (std::uint32_t i = 0; i < 150; ++i) sets.push_back({i % 3, 3 + i % 5, 8 + i});
  const testing::problem input{&sets, GENERATE(true, false) ? &sets : nullptr, {oracle::formula::overlap, 1, 1}};
  const oracle::pairs expected = right_answer(input);
  for (std::size_t k = 1; k <= 40; ++k) verify_job(input, expected, {.threads = 1, .reducers = k});
  verify_job(input, expected, {.threads = 1, .reducers = 2000});
}

TEST_CASE("empty collections and empty sets match nothing") {
  const oracle::collection none, blanks(3), some{{1, 2}, {}};
  for (const partition how : all_partitions) {
    for (const auto* empty : {&none, &blanks}) {
      const oracle::measure measure{oracle::formula::jaccard, 1, 2};
      verify_job({empty, &some, measure}, {}, {.reducers = 3, .partition = how});
      verify_job({&some, empty, measure}, {}, {.reducers = 3, .partition = how});
      verify_job({empty, nullptr, measure}, {}, {.reducers = 3, .partition = how});
    }
  }
}

TEST_CASE("the paper's example, as it runs") {
  const oracle::collection s{{1, 2, 3, 4, 5}, {1, 2, 3, 4, 5}, {1, 2, 3}, {1, 4}, {1, 3, 5}, {5}};
  const oracle::collection r{{1, 2, 3, 4, 5}, {1, 2, 3}, {1, 4}, {1, 3}};
  const auto ran =
      testing::count_job({&r, &s, {oracle::formula::jaccard, 7, 10}}, {.reducers = 2, .partition = partition::load});
  const auto fields = [](const mapreduce::reducer& each) {
    return std::tuple(each.min_size, each.max_size, each.r_sets, each.r_tokens, each.s_sets, each.s_tokens,
                      each.estimated_load);
  };
  REQUIRE(ran.reducers.size() == 2);
  CHECK(fields(ran.reducers[0]) == std::tuple(1U, 3U, 3U, 7U, 4U, 9U, 72));
  CHECK(fields(ran.reducers[1]) == std::tuple(5U, 5U, 1U, 5U, 2U, 10U, 60));
  CHECK(ran.reducers[0].seconds > 0);
  CHECK(ran.shuffled_bytes == 4 * (10 + 31));
  CHECK(ran.pairs == 4);
}

TEST_CASE("the sets are dealt evenly, and a self-join meets each pair once") {
  oracle::collection sets;
  for (std::uint32_t i = 0; i < 4000; ++i) sets.push_back(testing::run_of(i, 3));
  const oracle::measure measure{oracle::formula::jaccard, 1, 2};
  for (const auto& each : testing::count_job({&sets, &sets, measure}, {.reducers = 16}).reducers) {
    CHECK(each.r_sets == Approx(1000).margin(5));
    CHECK(each.s_sets == Approx(1000).margin(5));
  }
  for (const auto& each :
       testing::count_job({&sets, &sets, measure}, {.reducers = 5, .partition = partition::hash}).reducers) {
    CHECK(each.r_sets == Approx(800).margin(5));
    CHECK(each.s_sets == 4000);
  }
  // Four of the reducers only join their own share, and each of the others has 1/16 of the 8 million pairs.
  const auto triangle = testing::count_job({&sets, nullptr, measure}, {.reducers = 16}).reducers;
  CHECK(std::ranges::count_if(triangle, [](const auto& each) { return each.r_sets <= 5; }) == 4);
  for (const auto& each : triangle) {
    CHECK(each.s_sets == Approx(1000).margin(5));
    if (each.r_sets > 5) CHECK(each.r_sets == Approx(500).margin(15));
  }
}

TEST_CASE_METHOD(many_pairs, "the reducers use the method and instruction set asked for", "[threads]") {
  input.s = GENERATE(true, false) ? &sets.s : nullptr;
  const oracle::pairs expected = right_answer(input);
  for (const setjoin::options& way : testing::every_way({3})) {
    options.method = way.method;
    options.isa = way.isa;
    verify_job(input, expected, options);
    const mapreduce::stats ran = testing::count_job(input, options);
    CHECK((way.method == setjoin::method::automatic ? ran.method != way.method : ran.method == way.method));
    CHECK((way.isa == setjoin::isa::automatic ? ran.isa != way.isa : ran.isa == way.isa));
  }
}

TEST_CASE_METHOD(many_pairs, "by default there is a reducer for each thread", "[threads]") {
  const mapreduce::stats ran = testing::count_job(input, {.threads = 3});
  CHECK(ran.reducers.size() == ran.threads);
}

TEST_CASE_METHOD(many_pairs, "the sink is called by one thread at a time, and can stop the job", "[threads]") {
  take_each_kind_of_job();
  const std::size_t all = right_answer(input).size();
  const std::size_t wanted = GENERATE(1U, 5000U, 1'000'000U);
  REQUIRE(all > 20'000);
  std::atomic<int> inside = 0;
  std::size_t calls = 0, overlaps = 0;
  const auto sink = [&](const setjoin::match&) {
    if (++inside > 1) ++overlaps;
    const bool more = ++calls < wanted;
    --inside;
    return more;
  };
  CHECK(testing::stream_job(input, sink, options).pairs == std::min(wanted, all));
  CHECK(calls == std::min(wanted, all));
  CHECK(overlaps == 0);
}

TEST_CASE_METHOD(many_pairs, "an exception from the sink reaches the caller, and ends the calls", "[threads]") {
  take_each_kind_of_job();
  std::size_t calls = 0;
  const auto sink = [&](const setjoin::match&) { return ++calls < 3000 ? true : throw std::range_error("full"); };
  CHECK_THROWS_AS(testing::stream_job(input, sink, options), std::range_error);
  CHECK(calls == 3000);
}

TEST_CASE_METHOD(many_pairs, "progress rises to 1, and can cancel or throw", "[threads]") {
  input.s = GENERATE(true, false) ? &sets.s : nullptr;
  take_each_kind_of_job();
  std::vector<double> shares;
  options.progress = [&](double share) {
    shares.push_back(share);
    return true;
  };
  testing::count_job(input, options);
  REQUIRE(shares.size() > 2);
  CHECK(std::ranges::is_sorted(shares));
  CHECK(shares.front() >= 0);
  CHECK(shares.back() == 1);

  int refusals = 0;
  options.progress = [&](double share) { return share < 0.3 || ++refusals < 0; };
  CHECK_THROWS_AS(testing::collect_job(input, options), setjoin::cancelled);
  CHECK(refusals == 1);
  options.progress = [](double share) { return share < 0.3 ? true : throw std::range_error("late"); };
  CHECK_THROWS_AS(testing::count_job(input, options), std::range_error);
}

TEST_CASE_METHOD(many_pairs, "too many reducers are refused") {
  CHECK_THROWS_MATCHES(testing::count_job(input, {.reducers = std::numeric_limits<std::size_t>::max()}),
                       std::length_error, Catch::Predicate<std::length_error>([](const auto& error) {
                         return std::string_view(error.what()).ends_with("limit is 65536");
                       }));
}
