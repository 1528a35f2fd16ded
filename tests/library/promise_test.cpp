// A policy that breaks its promise is refused by every call, and does not get some of its pairs.
#include <catch2/catch.hpp>
#include <cstddef>
#include <functional>
#include <setjoin/setjoin.hpp>
#include <stdexcept>

#include "samples.hpp"

namespace {

struct jaccard_with {
  bool (*condition)(std::size_t overlap, std::size_t r_size, std::size_t s_size);

  bool accepts(std::size_t overlap, std::size_t r_size, std::size_t s_size) const {
    return 3 * overlap >= r_size + s_size && condition(overlap, r_size, s_size);
  }
  static double score(std::size_t overlap, std::size_t r_size, std::size_t s_size) {
    return setjoin::jaccard{}.score(overlap, r_size, s_size);
  }
};

struct distance_as_score {
  static bool accepts(std::size_t overlap, std::size_t /*r_size*/, std::size_t /*s_size*/) { return overlap > 1; }
  static double score(std::size_t overlap, std::size_t r_size, std::size_t s_size) {
    return static_cast<double>(r_size + s_size - 2 * overlap);
  }
};

}  // namespace

TEST_CASE("a condition that closer sets fail is refused with its sizes", "[promise]") {
  using std::size_t;
  const jaccard_with policy = GENERATE(jaccard_with{[](size_t, size_t r, size_t s) { return r >= 5 && s >= 5; }},
                                       jaccard_with{[](size_t both, size_t r, size_t s) { return 2 * both < r + s; }},
                                       jaccard_with{[](size_t, size_t r, size_t s) { return r <= 9 && s <= 9; }},
                                       jaccard_with{[](size_t, size_t r, size_t s) { return r == s; }});
  const auto sets = testing::draw(200, 0, {.max_size = 20, .universe = 60}, 3).r;
  const auto probe_all = [&](const auto& tree) {
    for (const auto& set : sets) static_cast<void>(tree.probe(set, policy));
  };
  const auto refusal = Catch::Matchers::Matches(".*breaks its promise.*sizes \\d+ and \\d+.*");
  CHECK_THROWS_AS(setjoin::self_join(sets, policy), std::invalid_argument);
  CHECK_THROWS_WITH(setjoin::join(sets, sets, policy, {.method = setjoin::method::fvt}), refusal);
  CHECK_THROWS_WITH(setjoin::join(sets, sets, setjoin::any_policy(policy)), refusal);
  CHECK_THROWS_WITH(setjoin::best_matches(sets, policy, 1), refusal);
  CHECK_THROWS_WITH(setjoin::groups(sets, policy), refusal);
  CHECK_THROWS_WITH(setjoin::one_to_one(sets, sets, policy), refusal);
  CHECK_THROWS_WITH(setjoin::mapreduce::join(sets, sets, policy), refusal);
  CHECK_THROWS_WITH(setjoin::join(sets, setjoin::search_index(sets), policy), refusal);
  CHECK_THROWS_WITH(probe_all(setjoin::fvt(sets)), refusal);
  CHECK_THROWS_WITH(probe_all(setjoin::lfvt(sets)), refusal);
  CHECK_THROWS_WITH(probe_all(setjoin::search_index(sets)), refusal);
}

TEST_CASE("a score that falls as sets come closer is refused only where scores rank", "[promise]") {
  const oracle::collection sets{{1, 2, 3}, {1, 2, 4, 5}};
  CHECK(setjoin::self_join(sets, distance_as_score{}).size() == 2);
  CHECK_THROWS_WITH(setjoin::best_matches(sets, distance_as_score{}, 1), Catch::Matchers::Contains("higher than"));
  CHECK_THROWS_WITH(setjoin::lfvt(sets).top_k(sets[0], distance_as_score{}, 1),
                    Catch::Matchers::Contains("higher than"));
}
