// Each way to answer a query, on each instruction set, against the oracle.
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "model.hpp"

#include <setjoin/detail/index/index_searcher.hpp>
#include <setjoin/detail/index/updates.hpp>

namespace {

namespace engine = setjoin::detail;
using engine::strategy;

/// One segment, and the ids of the queries.
struct bare_index {
  explicit bare_index(const testing::sides& sets) {
    const engine::team runner(3);
    const engine::numbered_side s = engine::take_in(runner, tokens, sets.s);
    append_segment(index, make_segment(runner, {s.sets, {}, tokens.size()}));
    index.next_position = sets.s.size();
    queries = look_up_sets(runner, tokens, sets.r);
  }

  /// Also requires that a forced strategy ran.
  testing::matches ask(const engine::query_goal& goal) {
    testing::matches found;
    bool has_run = false;
    for (std::size_t r = 0; r < queries.sets.size(); ++r) {
      for (const auto& each : searcher.search(index, {queries.sets[r], 0, tokens.size()}, goal).finish()) {
        found.push_back({r, each.s, each.overlap, each.score});
      }
      has_run |= searcher.has_used(goal.way);
    }
    CHECK((has_run || found.empty() || goal.way == strategy::automatic));
    return found;
  }

  engine::vocabulary<std::uint32_t> tokens;
  engine::indexed_sets index;
  engine::numbered_side queries;
  engine::index_searcher searcher;
};

void verify_strategies(const testing::sides& sets, const std::vector<oracle::measure>& measures, std::size_t k) {
  const auto joined = oracle::join(sets.r, sets.s, measures);
  bare_index index(sets);
  for (std::size_t m = 0; m < measures.size(); ++m) {
    const testing::user_policy policy{measures[m]};
    const auto best = oracle::best(joined[m], measures[m], k);
    const auto verify = [&](strategy way, setjoin::isa isa) {
      CAPTURE(measures[m], way, setjoin::name(isa));
      const engine::policy_ref measure(policy);
      CHECK_NOTHROW(
          testing::verify_equal(index.ask({.policy = measure, .way = way, .kernels = isa}), joined[m], measures[m]));
      CHECK_NOTHROW(testing::verify_equal(index.ask({measure, true, k, way, isa}), best, measures[m]));
    };
    verify(strategy::automatic, setjoin::isa::automatic);
    verify(strategy::count, setjoin::isa::automatic);
    for (const setjoin::isa isa : {setjoin::isa::portable, setjoin::isa::avx2, setjoin::isa::avx512}) {
      if (!setjoin::supported(isa)) continue;
      verify(strategy::rarest_paths, isa);
      verify(strategy::bit_rows, isa);
    }
  }
}

}  // namespace

TEST_CASE("every strategy serves every measure", "[index]") {
  const auto [count, form] = GENERATE(table<std::size_t, testing::shape>({
      {1200, {.max_size = 3, .universe = 5}},                 // ties across tiles
      {1100, {.max_size = 40, .universe = 2000, .skew = 3}},  // rows and paths together
      {150, {.max_size = 700, .universe = 900, .skew = 1}},   // every width of signature and of counter
  }));
  verify_strategies(testing::scrambled(testing::draw(8, count, form, count), 1), testing::all_measures(), 4);
}

TEST_CASE("every strategy serves an index that was built on several threads", "[index][threads]") {
  const auto sets = testing::draw(12, 12'000, {.max_size = 24, .universe = 6000, .skew = 3}, 2);
  verify_strategies(sets, {{oracle::formula::jaccard, 1, 2}, {oracle::formula::containment, 1, 4}}, 10);
}

TEST_CASE("an index takes at most 24 bytes a token and 96 a set, its dictionary aside", "[index]") {
  const auto [count, form] = GENERATE(table<std::size_t, testing::shape>({
      {200, {.min_size = 200, .max_size = 200, .universe = 100'000'000}},
      {200, {.min_size = 200, .max_size = 200, .universe = 15'000}},
      {200, {.min_size = 200, .max_size = 200, .universe = 1500}},
      {20'000, {.max_size = 1, .universe = 100'000}},
  }));
  const auto s = testing::draw(0, count, form, 3).s;
  std::size_t allowed = 0;
  for (const auto& set : s) allowed += 24 * set.size() + 96;
  CHECK(bare_index({{}, s}).index.segments()[0].data->size_in_bytes() <= allowed);
}

TEST_CASE("what one query's limits were does not outlast its policy, or the index's largest size", "[index]") {
  const auto [r, s] = testing::draw(40, 300, {.max_size = 12, .universe = 150}, 5);
  testing::modelled_index model(s);
  const auto verify = [&, &queries = r](const oracle::measure& measure) {
    CAPTURE(measure);
    const auto policy = testing::any_policy_for(measure);
    const auto found = testing::ask_each(queries, [&](const auto& set) { return model.index.probe(set, policy); });
    CHECK_NOTHROW(testing::verify_equal(found, oracle::join(queries, model.sets, measure), measure));
  };
  verify({oracle::formula::jaccard, 3, 4});
  verify({oracle::formula::jaccard, 1, 4});
  verify({oracle::formula::containment, 1, 4});
  model.insert(testing::run_of(0, 150));
  verify({oracle::formula::containment, 1, 4});
}
