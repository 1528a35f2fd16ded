// Cases whose answers are known without the oracle, most of them ones that similar tools get wrong.
#include <catch2/catch.hpp>
#include <cstdint>

#include "samples.hpp"
#include "verify.hpp"

namespace {

void check_every_way(const testing::problem& input, const testing::matches& expected) {
  for (const auto& way : testing::every_way({1, 2})) {
    CAPTURE(input.measure, setjoin::name(way.method), setjoin::name(way.isa), way.threads);
    CHECK(testing::collect(input, way) == expected);
  }
}

// Joins two sets with each on either side, and as one collection. `expected` is what that gives: (0, 0) or nothing.
void check_two_sets(const oracle::set& a, const oracle::set& b, const oracle::measure& measure,
                    testing::matches expected) {
  const oracle::collection first{a}, second{b}, both{a, b};
  check_every_way({&first, &second, measure}, expected);
  check_every_way({&second, &first, measure}, expected);
  for (auto& found : expected) found.s = 1;
  check_every_way({&both, nullptr, measure}, expected);
}

}  // namespace

TEST_CASE("a token that the other side lacks counts in the size", "[semantics]") {
  check_two_sets({1, 2, 3, 4}, {1}, {oracle::formula::jaccard, 1, 2}, {});
  check_two_sets({1, 2, 3, 4}, {1}, {oracle::formula::jaccard, 1, 4}, {{0, 0, 1, 0.25}});
}

TEST_CASE("repeats of a token count once", "[semantics]") {
  check_two_sets({7, 7, 7, 9}, {7, 7}, {oracle::formula::jaccard, 1, 2}, {{0, 0, 1, 0.5}});
  check_two_sets(oracle::set(70'000, 7), {9, 7, 9, 7}, {oracle::formula::jaccard, 1, 2}, {{0, 0, 1, 0.5}});
}

TEST_CASE("a pair exactly on the threshold matches, whichever side probes", "[semantics]") {
  using testing::run_of;
  check_two_sets(run_of(0, 2), run_of(0, 3), {oracle::formula::dice, 4, 5}, {{0, 0, 2, 0.8}});
  check_two_sets(run_of(0, 9), run_of(0, 10), {oracle::formula::jaccard, 9, 10}, {{0, 0, 9, 0.9}});
  check_two_sets(run_of(0, 28), run_of(0, 35), {oracle::formula::jaccard, 4, 5}, {{0, 0, 28, 0.8}});
  check_two_sets(run_of(0, 4), run_of(0, 16), {oracle::formula::cosine, 1, 2}, {{0, 0, 4, 0.5}});
}

TEST_CASE("a pair a hair below the threshold does not match", "[semantics]") {
  using testing::run_of;
  constexpr std::uint32_t billion = 1'000'000'000;
  check_two_sets(run_of(0, 2), run_of(0, 3), {oracle::formula::dice, 800'000'001, billion}, {});
  check_two_sets(run_of(0, 28), run_of(0, 35), {oracle::formula::jaccard, 800'000'001, billion}, {});
  check_two_sets(run_of(0, 4), run_of(0, 16), {oracle::formula::cosine, 500'000'001, billion}, {});
}

TEST_CASE("empty sets and empty collections match nothing", "[semantics][lengthy]") {
  const oracle::collection none, empties{{}, {}}, some{{}, {1}};
  for (const auto& measure : testing::all_measures()) {
    for (const auto* other : {&none, &empties, &some}) {
      for (const auto* nothing : {&none, &empties}) {
        check_every_way({nothing, other, measure}, {});
        check_every_way({other, nothing, measure}, {});
      }
      check_every_way({other, nullptr, measure}, {});
    }
  }
}

TEST_CASE("sets that share nothing never match, whatever the policy says", "[semantics]") {
  const oracle::measure within_six_edits{oracle::formula::hamming, 1, 7};
  REQUIRE(within_six_edits.accepts(0, 1, 1));
  check_two_sets({1}, {2}, within_six_edits, {});
}

TEST_CASE("empty sets keep their positions", "[semantics]") {
  const oracle::collection r{{}, {}, {5}}, s{{}, {5}, {}};
  check_every_way({&r, &s, {oracle::formula::jaccard, 1, 1}}, {{2, 1, 1, 1.0}});
}

TEST_CASE("containment is measured against R, and its self-join reports ordered pairs", "[semantics]") {
  const oracle::collection small{{1, 2}}, large{{1, 2, 3, 4}}, all{{1, 2, 3, 4}, {1, 2}, {2, 1}};
  const oracle::measure inside{oracle::formula::containment, 1, 1};
  check_every_way({&small, &large, inside}, {{0, 0, 2, 1.0}});
  check_every_way({&large, &small, inside}, {});
  check_every_way({&all, nullptr, inside}, {{1, 0, 2, 1.0}, {1, 2, 2, 1.0}, {2, 0, 2, 1.0}, {2, 1, 2, 1.0}});
}

TEST_CASE("a collection joined with itself as S matches each set with itself too", "[semantics]") {
  const oracle::collection r{{1}, {1}};
  check_every_way({&r, &r, {oracle::formula::dice, 1, 1}}, {{0, 0, 1, 1}, {0, 1, 1, 1}, {1, 0, 1, 1}, {1, 1, 1, 1}});
}

TEST_CASE("no count of shared tokens wraps", "[semantics][lengthy]") {
  const std::uint32_t shared = GENERATE(127U, 128U, 255U, 256U, 257U, 32'768U, 65'535U, 65'536U, 70'000U);
  const auto a = testing::run_of(0, shared + 1), b = testing::run_of(1, shared + 1);
  const double score = shared / (shared + 2.0);
  check_two_sets(a, b, {oracle::formula::jaccard, shared, shared + 2}, {{0, 0, shared, score}});
  check_two_sets(a, b, {oracle::formula::overlap, 1}, {{0, 0, shared, static_cast<double>(shared)}});
  check_two_sets(a, b, {oracle::formula::overlap, shared + 1}, {});
}
