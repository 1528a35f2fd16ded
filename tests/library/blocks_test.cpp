// Collections with a key for each set, against the oracle's pairs of equal keys.
#include <algorithm>
#include <catch2/catch.hpp>
#include <list>
#include <optional>
#include <setjoin/setjoin.hpp>
#include <string>
#include <vector>

#include "forced_screen.hpp"
#include "policies.hpp"
#include "samples.hpp"
#include "verify.hpp"

namespace {

// A third of the sets get the key 0, and the others are dealt to `count` keys.
std::vector<std::size_t> keys_for(const oracle::collection& sets, std::size_t count) {
  std::vector<std::size_t> keys(sets.size());
  for (std::size_t at = 0; at < sets.size(); ++at) keys[at] = at % 3 == 0 ? 0 : at * 7 % count;
  return keys;
}

}  // namespace

TEST_CASE("only sets of one key pair, and idf counts all sets", "[blocks][threads]") {
  std::optional<testing::forced_screen> forced;
  if (GENERATE(false, true)) forced.emplace(64);
  using enum oracle::formula;
  const auto row = GENERATE(table<std::size_t, oracle::measure>({{2, {jaccard, 1, 5}},
                                                                 {40, {containment, 1, 3, oracle::weighing::idf}},
                                                                 {9, {dice, 1, 4, oracle::weighing::light}},
                                                                 {1000, {jaccard, 1, 50, oracle::weighing::idf}}}));
  const oracle::measure measure = std::get<1>(row);
  const auto sets = testing::scrambled(testing::draw(500, 600, {.max_size = 70, .universe = 9000, .skew = 2}, 51), 1);
  const setjoin::blocked r{sets.r, keys_for(sets.r, std::get<0>(row))};
  const setjoin::blocked s{sets.s, keys_for(sets.s, std::get<0>(row))};
  const auto with_equal_keys = [&](const auto& left) {
    oracle::pairs joined = oracle::join(left.sets, s.sets, measure);
    std::erase_if(joined, [&](const oracle::pair& pair) { return left.keys[pair.r] != s.keys[pair.s]; });
    return joined;
  };
  const oracle::pairs two = with_equal_keys(r);
  const oracle::pairs one = with_equal_keys(s);
  REQUIRE(two.size() > 10);

  testing::with_weighted_policy(measure, [&](const auto& policy) {
    const auto verify = [&](const testing::matches& found, const oracle::pairs& expected) {
      CHECK_NOTHROW(testing::verify_equal(found, expected, measure));
    };
    const setjoin::options way{.threads = 3};
    verify(setjoin::join(r, s, policy, way), two);
    CHECK(setjoin::join(r, s, policy, setjoin::discard, way).pairs == two.size());
    verify(setjoin::best_matches(r, s, policy, 2, way), oracle::best(two, measure, 2));
    verify(setjoin::one_to_one(r, s, policy, way), oracle::one_to_one(two, measure));
    verify(setjoin::self_join(s, policy), oracle::self_join(one, measure));
    verify(setjoin::best_matches(s, policy, 2), oracle::best(oracle::without_identity(one), measure, 2));
    CHECK(setjoin::groups(s, policy, way) == oracle::groups(one, sets.s.size()));
    for (const auto& [order, visiting] : testing::all_orders) {
      testing::matches dropped;
      setjoin::representatives(s, policy, order, [&](const setjoin::match& pair) { dropped.push_back(pair); }, way);
      verify(dropped, oracle::dropped(one, measure, sets.s.size(), visiting));
    }
  });
}

TEST_CASE("keys are of any hashable type, and there is one for each set", "[blocks]") {
  const oracle::collection sets{{1, 2}, {1, 2}, {1, 2}};
  const std::list<std::string> countries{"fr", "de", "fr"};
  const setjoin::blocked others{sets, std::vector<const char*>{"de", "it", "it"}};
  CHECK(setjoin::join(setjoin::blocked{sets, countries}, others, setjoin::jaccard{1}) ==
        testing::matches{{1, 0, 2, 1}});
  CHECK_THROWS_WITH(setjoin::groups(setjoin::blocked{sets, std::vector{1, 2}}, setjoin::jaccard{1}),
                    Catch::Matchers::Contains("one key for each"));
  CHECK(setjoin::groups(setjoin::blocked{oracle::collection{}, std::vector<int>{}}, setjoin::jaccard{1}).empty());
}

TEST_CASE("a call with blocks reports progress, and can be stopped", "[blocks][threads]") {
  const auto sets = testing::draw(600, 0, {.min_size = 50, .max_size = 70, .universe = 300}, 53).r;
  const setjoin::blocked r{sets, keys_for(sets, 50)};
  const setjoin::jaccard any{};

  std::vector<double> shares;
  const auto watch = [&](double share) {
    shares.push_back(share);
    return true;
  };
  setjoin::stats ran;
  CHECK(setjoin::one_to_one(r, r, any, {.threads = 3, .progress = watch}, &ran).size() == sets.size());
  CHECK(ran.pairs == sets.size());
  CHECK(std::ranges::is_sorted(shares));
  CHECK(shares.back() == 1);

  std::size_t taken = 0;
  CHECK(setjoin::join(r, r, any, [&](const setjoin::match&) { return ++taken < 3; }, {.threads = 3}).pairs == 3);
  CHECK(taken == 3);
  CHECK_THROWS_AS(setjoin::join(r, r, any, [](const setjoin::match&) { throw std::range_error("sink"); }),
                  std::range_error);
  CHECK_THROWS_AS(setjoin::best_matches(r, any, 1, {.progress = [](double share) { return share < 0.5; }}),
                  setjoin::cancelled);
}
