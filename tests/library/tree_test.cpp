// The trees as containers: their shape, their lifetime, and their use from many threads.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <future>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include <setjoin/dot.hpp>
#include <setjoin/setjoin.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "samples.hpp"
#include "verify.hpp"

namespace {

using neighbors = std::vector<setjoin::neighbor>;
using path = std::vector<std::size_t>;

path by_falling_size(const oracle::collection& s) {
  path order(s.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::sort(order, [&](auto a, auto b) { return std::pair(s[b].size(), a) < std::pair(s[a].size(), b); });
  return order;
}

// The FVT by its definition: a node for each distinct prefix of a token's sequence. Maps each to its child count.
std::map<path, std::size_t> fvt_by_definition(const oracle::collection& s) {
  std::map<std::uint32_t, path> sequences;
  std::map<path, std::size_t> children{{path{}, 0}};
  for (const std::size_t set : by_falling_size(s)) {
    for (const auto token : s[set]) {
      const path parent = sequences[token];
      sequences[token].push_back(set);
      if (children.try_emplace(sequences[token], 0).second) ++children[parent];
    }
  }
  return children;
}

}  // namespace

TEST_CASE("trees have the nodes that their definitions give", "[tree]") {
  const std::uint64_t seed = GENERATE(range(std::uint64_t{1}, std::uint64_t{25}));
  const auto universe = static_cast<std::uint32_t>(3 + seed * seed);
  const auto s = testing::draw(0, 2 * seed, {.max_size = 2 * seed, .universe = universe, .skew = 1}, seed).s;
  const auto children = fvt_by_definition(s);
  // The LFVT ends a node wherever a path forks or ends.
  const auto ends =
      std::ranges::count_if(children, [](const auto& node) { return node.first.empty() || node.second != 1; });
  CAPTURE(seed);
  CHECK(setjoin::fvt<std::uint32_t>(s).node_count() == children.size());
  CHECK(setjoin::lfvt<std::uint32_t>(s).node_count() == static_cast<std::size_t>(ends));
}

TEMPLATE_TEST_CASE("one tree serves any measure and any k", "[tree]", setjoin::fvt<int>, setjoin::lfvt<int>) {
  const TestType tree(std::vector<std::vector<int>>{{1, -2}, {}, {1, -2, 3, 4}, {-2, 1}, {9}});
  const std::set<int> query{1, -2, 100};
  CHECK(tree.size() == 5);
  CHECK(tree.probe(query, setjoin::dice{0.8}) == neighbors{{0, 2, 0.8}, {3, 2, 0.8}});
  CHECK(tree.probe(query, setjoin::overlap{2}) == neighbors{{0, 2, 2}, {2, 2, 2}, {3, 2, 2}});
  CHECK(tree.probe(std::vector<int>{}, setjoin::jaccard{}).empty());
  CHECK(tree.probe(std::vector{100, -100}, setjoin::jaccard{}).empty());
  CHECK(tree.probe(std::vector{9, 100, 100, 9}, setjoin::jaccard{0.5}) == neighbors{{4, 1, 0.5}});

  CHECK(tree.top_k(query, setjoin::jaccard{}, 0).empty());
  CHECK(tree.top_k(query, setjoin::jaccard{}, 1) == neighbors{{0, 2, 2.0 / 3}});
  CHECK(tree.top_k(query, setjoin::jaccard{0.5}, 3) == neighbors{{0, 2, 2.0 / 3}, {3, 2, 2.0 / 3}});
  CHECK(tree.top_k(query, setjoin::jaccard{}, std::numeric_limits<std::size_t>::max()) ==
        neighbors{{0, 2, 2.0 / 3}, {3, 2, 2.0 / 3}, {2, 2, 0.4}});
}

TEMPLATE_TEST_CASE("a tree of nothing is its root", "[tree]", setjoin::fvt<int>, setjoin::lfvt<int>) {
  const TestType tree(std::vector<std::vector<int>>(GENERATE(0U, 3U)));
  CHECK(tree.node_count() == 1);
  CHECK(tree.probe(std::vector{1}, setjoin::jaccard{}).empty());
  CHECK(tree.top_k(std::vector{1}, setjoin::jaccard{}, 1).empty());
}

TEMPLATE_TEST_CASE("a tree outlives its input, and a copy outlives the tree", "[tree]", setjoin::fvt<std::string>,
                   setjoin::lfvt<std::string>) {
  const std::string word(100, 'w');  // too long to sit inside a string object
  std::optional<TestType> tree(std::vector<std::vector<std::string>>{{"a", word}, {"b"}});
  TestType copy = *tree;
  tree.reset();
  const TestType moved = std::move(copy);
  CHECK(moved.probe(std::vector<std::string>{word}, setjoin::jaccard{}) == neighbors{{0, 1, 0.5}});
}

TEMPLATE_TEST_CASE("a tree of views needs only the text that they view", "[tree]", setjoin::fvt<std::string_view>,
                   setjoin::lfvt<std::string_view>) {
  const TestType tree(std::vector<std::vector<std::string_view>>{{"a", "b"}, {"c"}});
  CHECK(tree.probe(std::vector<std::string_view>{"b"}, setjoin::jaccard{}) == neighbors{{0, 1, 0.5}});
}

TEMPLATE_TEST_CASE("a path may be as long as S", "[tree]", setjoin::fvt<int>, setjoin::lfvt<int>) {
  constexpr std::size_t count = 300'000;
  const TestType tree(std::vector<std::vector<int>>(count, {7}));
  CHECK(tree.probe(std::vector{7}, setjoin::jaccard{1}).size() == count);
  CHECK(tree.size_in_bytes() >= count * sizeof(std::uint32_t));
}

TEST_CASE("a tree that is built in parts has the nodes of one that is built whole", "[tree][threads]") {
  const auto s = testing::draw(0, 8000, {.min_size = 10, .max_size = 30, .universe = 30'000, .skew = 2}, 5).s;
  CHECK(setjoin::lfvt(s, {.threads = 3}).node_count() == setjoin::lfvt(s, {.threads = 1}).node_count());
  CHECK(setjoin::fvt(s, {.threads = 3}).node_count() == setjoin::fvt(s, {.threads = 1}).node_count());
}

TEMPLATE_TEST_CASE("a token's path from the root spells its sequence", "[tree][threads]", setjoin::fvt<std::uint32_t>,
                   setjoin::lfvt<std::uint32_t>) {
  const auto [count, universe] = GENERATE(table<std::size_t, std::uint32_t>({{12, 9}, {60, 400}, {5000, 20'000}}));
  const auto s = testing::draw(0, count, {.max_size = 30, .universe = universe, .skew = 2}, 9).s;
  std::map<std::uint32_t, path> sequences;
  for (const std::size_t set : by_falling_size(s)) {
    for (const auto token : s[set]) sequences[token].push_back(set);
  }
  const TestType tree(s, {.threads = 3});
  const auto view = tree.nodes();
  const std::vector<setjoin::tree_node> nodes(view.begin(), view.end());
  REQUIRE(nodes.size() == tree.node_count());
  CHECK(nodes[0] == setjoin::tree_node{});

  std::size_t wrong = 0;
  for (const auto& [token, sequence] : sequences) {
    path spelled;
    const std::size_t last = tree.node_of(token).value_or(0);
    for (std::size_t node = last; node != 0 && nodes[node].parent < node; node = nodes[node].parent) {
      spelled.insert(spelled.begin(), nodes[node].sets.begin(), nodes[node].sets.end());
    }
    const bool ends_in_last =
        sequence.size() <= spelled.size() && sequence.size() > spelled.size() - nodes[last].sets.size();
    spelled.resize(sequence.size());
    wrong += ends_in_last && spelled == sequence && tree.sequence(token) == sequence ? 0U : 1U;
  }
  CHECK(wrong == 0);
  CHECK(tree.sequence(universe).empty());
  CHECK_FALSE(tree.node_of(universe).has_value());
}

TEST_CASE("to_dot draws each node with its sets, and an edge to it", "[tree]") {
  CHECK(setjoin::to_dot(setjoin::lfvt(oracle::collection{{7}, {7, 8}})) ==
        "digraph tree {\n  node [shape=box, style=rounded];\n  n0 [label=\"root\"];\n  n1 [label=\"1 0\"];\n  n0 -> "
        "n1;\n}\n");
}

TEST_CASE("without accelerators an lfvt is smaller than the fvt, where paths are long", "[tree]") {
  const auto s = testing::draw(0, 2000, {.min_size = 10, .max_size = 30, .universe = 500}, 2).s;
  const std::size_t plain = setjoin::lfvt(s, {.accelerate = false}).size_in_bytes();
  CHECK(plain < setjoin::fvt(s).size_in_bytes());
  CHECK(plain < setjoin::lfvt(s).size_in_bytes());
}

TEMPLATE_TEST_CASE("a visitor gets what a probe returns, and can stop it", "[tree]", setjoin::fvt<int>,
                   setjoin::lfvt<int>, setjoin::search_index<int>) {
  const TestType tree(std::vector<std::vector<int>>{{1, 2}, {3}, {1, 2, 3}, {2}});
  neighbors seen;
  tree.probe({1, 2}, setjoin::jaccard{}, [&](const setjoin::neighbor& each) {
    seen.push_back(each);
    CHECK(tree.probe({3}, setjoin::jaccard{1}).size() == 1);  // It may use the tree itself.
  });
  CHECK(seen == neighbors{{0, 2, 1}, {2, 2, 2.0 / 3}, {3, 1, 0.5}});
  std::size_t calls = 0;
  tree.probe({1, 2}, setjoin::jaccard{}, [&](setjoin::neighbor) { return ++calls < 2; });
  CHECK(calls == 2);
}

TEST_CASE("a tree stands for S in a join", "[tree][threads]") {
  const auto sets = testing::scrambled(testing::draw(GENERATE(5U, 700U), 500, {.universe = 900, .skew = 2}, 4), 1);
  const oracle::measure measure{oracle::formula::jaccard, 1, 4};
  const auto joined = oracle::join(sets.r, sets.s, measure);
  const auto verify = [&](const auto& tree) {
    for (const setjoin::method method : testing::all_methods) {
      const setjoin::options way{.threads = 2, .method = method};
      const setjoin::jaccard policy{0.25};
      CHECK_NOTHROW(testing::verify_equal(setjoin::join(sets.r, tree, policy, way), joined, measure));
      CHECK_NOTHROW(testing::verify_equal(setjoin::best_matches(sets.r, tree, policy, 2, way),
                                          oracle::best(joined, measure, 2), measure));
      const setjoin::stats ran = setjoin::join(sets.r, tree, policy, setjoin::discard, way);
      CHECK(ran.pairs == joined.size());
      CHECK((ran.method == method || method == setjoin::method::automatic));
    }
  };
  verify(setjoin::fvt(sets.s));
  verify(setjoin::lfvt(sets.s));
  verify(setjoin::lfvt(sets.s, {.accelerate = false}));
}

TEMPLATE_TEST_CASE("many threads can probe one tree", "[tree][threads]", setjoin::fvt<std::uint32_t>,
                   setjoin::lfvt<std::uint32_t>) {
  const auto sets = testing::draw(200, 1000, {.universe = 200, .skew = 1}, 6);
  const TestType tree(sets.s);
  const auto probe_all = [&] {
    testing::matches found;
    for (std::size_t r = 0; r < sets.r.size(); ++r) {
      for (const auto& near : tree.top_k(sets.r[r], setjoin::jaccard{0.25}, 4)) {
        found.push_back({r, near.s, near.overlap, near.score});
      }
    }
    return found;
  };
  std::vector<std::future<testing::matches>> probers(4);
  for (auto& prober : probers) prober = std::async(std::launch::async, probe_all);
  const oracle::measure measure{oracle::formula::jaccard, 1, 4};
  const auto expected = oracle::best(oracle::join(sets.r, sets.s, measure), measure, 4);
  for (auto& prober : probers) CHECK_NOTHROW(testing::verify_equal(prober.get(), expected, measure));
}
