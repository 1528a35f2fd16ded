// setjoin::external against the oracle, and within its budget. The least budget holds about 100,000 tokens at once.
#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <iterator>
#include <setjoin/external.hpp>
#include <string>
#include <system_error>
#include <vector>

#include "policies.hpp"
#include "samples.hpp"
#include "scarce_memory.hpp"
#include "verify.hpp"

namespace {

namespace external = setjoin::external;

template <class Call>
auto within(std::size_t budget, const Call& call) {
  const std::size_t before = testing::peak_bytes = testing::live_bytes.load();
  auto result = call();
  CHECK(testing::peak_bytes - before <= budget + result.capacity() * sizeof result[0]);
  return result;
}

external::options least_for(std::size_t sets, unsigned threads = 1) {
  return {.threads = threads, .memory = external::least_memory(sets) * threads};
}

// `sets` are `r` in any form.
template <class Sets>
void verify_external(const Sets& sets, const oracle::collection& r, oracle::measure measure, unsigned threads = 1) {
  CAPTURE(measure);
  const auto policy = testing::any_policy_for(measure);
  const external::options way = least_for(r.size(), threads);
  const oracle::pairs joined = oracle::join(r, r, measure);
  const auto pairs = within(way.memory, [&] { return external::self_join(sets, policy, way); });
  CHECK_NOTHROW(testing::verify_equal(pairs, oracle::self_join(joined, measure), measure));
  CHECK(within(way.memory, [&] { return external::groups(sets, policy, way); }) == oracle::groups(joined, r.size()));
  for (const auto& order : testing::all_orders) {
    const auto dropped = within(way.memory, [&] {
      testing::matches found;
      external::representatives(
          sets, policy, order.first, [&](const setjoin::match& pair) { found.push_back(pair); }, way);
      return found;
    });
    CHECK_NOTHROW(testing::verify_equal(dropped, oracle::dropped(joined, measure, r.size(), order.second), measure));
  }
}

// Each set overlaps the one that is `stride` positions on.
oracle::collection chain_of(std::uint32_t count, std::uint32_t size, std::uint32_t stride) {
  oracle::collection chain(count);
  for (std::uint32_t link = 0; link < count; ++link)
    chain[std::size_t{link} * stride % count] = testing::run_of(link * (size / 16), size + link % 3);
  return chain;
}

// Gives each set once, from one vector that it reuses.
struct read_once {
  struct iterator {
    using value_type = oracle::set;
    using difference_type = std::ptrdiff_t;
    read_once* from;
    const oracle::set& operator*() const { return from->current = from->make(from->next); }
    iterator& operator++() {
      ++from->next;
      return *this;
    }
    void operator++(int) { ++from->next; }
    bool operator==(std::default_sentinel_t /*end*/) const { return from->next == from->count; }
  };

  std::uint32_t count;
  oracle::set (*make)(std::uint32_t);
  std::uint32_t next = 0;
  oracle::set current = {};

  iterator begin() { return {this}; }
  static std::default_sentinel_t end() { return {}; }
};

}  // namespace

TEST_CASE("external agrees with the oracle on every measure", "[external]") {
  const auto sets = testing::scrambled(testing::draw(120, 90, {.universe = 500, .skew = 1}, 1), 1);
  for (const auto& measure : testing::all_measures()) {
    verify_external(sets.r, sets.r, measure);
    const auto policy = testing::any_policy_for(measure);
    const oracle::pairs expected = oracle::join(sets.r, sets.s, measure);
    CHECK_NOTHROW(testing::verify_equal(external::join(sets.r, sets.s, policy), expected, measure));
    CHECK(external::join(sets.r, sets.s, policy, setjoin::discard).pairs == expected.size());
  }
}

TEST_CASE("external takes integers of either sign, text, and empty collections", "[external]") {
  const setjoin::overlap any{1};
  const std::vector<std::vector<std::int64_t>> with_sign{{-1}, {0}, {256}};
  const std::vector<std::vector<std::uint64_t>> without{{~std::uint64_t{0}}, {1}, {0, 256}};
  CHECK(external::join(with_sign, without, any) == testing::matches{{1, 2, 1, 1}, {2, 2, 1, 1}});
  const std::vector<std::vector<std::string>> listed{{"blue heron", ""}, {""}};
  const std::vector<std::string> texts{"A blue heron", ""};
  CHECK(external::join(listed, setjoin::text::shingles(texts, 2), any) == testing::matches{{0, 0, 1, 1}});
  CHECK(external::representatives(listed, any) == std::vector<std::size_t>{0, 0});
  CHECK(external::groups(oracle::collection{}, any).empty());
  CHECK(external::join(oracle::collection{}, without, any).empty());
}

TEST_CASE("external refuses a budget as soon as it is too small, and a folder that it cannot use", "[external]") {
  read_once sets{1000, [](std::uint32_t set) { return oracle::set{set}; }};
  const setjoin::jaccard same{1};
  CHECK_THROWS_WITH(external::groups(sets, same, {.memory = 1 << 20}), Catch::Matchers::Contains("13 MiB would do"));
  CHECK(sets.next == 0);
  try {
    static_cast<void>(external::groups(sets, same, least_for(100)));
    FAIL("it was not refused");
  } catch (const external::too_little_memory& refusal) {
    CHECK(refusal.needed() == external::least_memory(101));
    CHECK(sets.next == 100);
  }
  CHECK_THROWS_AS(external::groups(sets, same, {.folder = "no such folder"}), std::system_error);
}

TEST_CASE("external reports progress, can be stopped, and shows no file", "[external]") {
  const std::filesystem::path folder = "external_scratch";
  std::filesystem::create_directory(folder);
  const oracle::collection chain = chain_of(200, 160, 1);
  const setjoin::jaccard close{0.8};
  std::vector<double> shares;
  const auto watch = [&](double share) {
    shares.push_back(share);
    return true;
  };
  CHECK(external::self_join(chain, close, {.progress = watch, .folder = folder}).size() == 199);
  CHECK(std::ranges::is_sorted(shares));
  CHECK(shares.back() == 1);
  CHECK(external::self_join(chain, close, [](const setjoin::match&) { return false; }).pairs == 1);
  CHECK_THROWS_AS(
      external::groups(chain, close, {.progress = [](double share) { return share < 0.5; }, .folder = folder}),
      setjoin::cancelled);
  CHECK(std::filesystem::remove(folder));  // Only an empty one can be.
}

TEST_CASE("external divides a chain that does not fit", "[external][large][threads]") {
  const oracle::collection chain = chain_of(601, 480, 77);
  verify_external(chain, chain, {oracle::formula::jaccard, 4, 5}, 2);
}

TEST_CASE("external divides sets that the screen cannot tell apart", "[external][large]") {
  const auto sets = testing::draw(700, 600, {.min_size = 300, .max_size = 400, .universe = 900}, 3);
  const oracle::measure measure =
      GENERATE(oracle::measure{oracle::formula::jaccard, 1, 4}, oracle::measure{oracle::formula::containment, 2, 5});
  verify_external(sets.r, sets.r, measure);
  const auto way = least_for(1300);
  const auto pairs = within(way.memory, [&] {
    return testing::with_policy(measure,
                                [&](const auto& policy) { return external::join(sets.r, sets.s, policy, way); });
  });
  CHECK_NOTHROW(testing::verify_equal(pairs, oracle::join(sets.r, sets.s, measure), measure));
}

TEST_CASE("external reads long texts in pieces, and lets them meet short ones", "[external][large]") {
  // The shingle that starts with the word w7 is the token 7.
  oracle::collection r;
  std::vector<std::string> texts;
  for (const auto [first, size] :
       {std::array{0U, 45'000U}, {2'500U, 45'000U}, {35'000U, 20'000U}, {1'000U, 900U}, {44'500U, 2'000U}}) {
    r.push_back(testing::run_of(first, size));
    texts.emplace_back();
    for (const std::uint32_t word : testing::run_of(first, size + 2)) texts.back() += " w" + std::to_string(word);
  }
  verify_external(setjoin::text::shingles(texts, 3), r, {oracle::formula::containment, 1, 4});
  CHECK(external::self_join(r, setjoin::jaccard{setjoin::fraction{425, 475}}, least_for(5)) ==
        testing::matches{{0, 1, 42'500, 425. / 475}});
  texts.erase(texts.begin(), texts.begin() + 2);
  const auto grams = setjoin::text::grams(texts, 7);
  CHECK(external::self_join(grams, setjoin::overlap{1}, least_for(6)) ==
        setjoin::self_join(grams, setjoin::overlap{1}));
}

TEST_CASE("external keeps long pairs that share no more keys than they must", "[external][large]") {
  for (const std::size_t size :
       {10'000U, 12'000U, 15'000U, 18'000U}) {  // At some size only one of a pair counts as long.
    const oracle::collection r = testing::barely_matching(size, 1);
    const oracle::measure measure{oracle::formula::jaccard, 4, 5};
    CHECK_NOTHROW(testing::verify_equal(external::self_join(r, setjoin::jaccard{0.8}, least_for(r.size())),
                                        oracle::self_join(oracle::join(r, r, measure), measure), measure));
  }
}

TEST_CASE("external keeps its budget on very many near-copies", "[external][large]") {
  constexpr std::uint32_t count = 150'000;
  const auto near_copy = [](std::uint32_t set) { return oracle::set{0, 1, 2, 3, 4, 5, 6, 7, 8, 9 + set}; };
  const auto way = least_for(count);
  const std::vector<std::size_t> one_group(count, 0);
  const setjoin::jaccard close{0.8};
  CHECK(within(way.memory, [&] { return external::groups(read_once{count, near_copy}, close, way); }) == one_group);
  CHECK(within(way.memory, [&] {
          return external::representatives(read_once{count, near_copy}, close, setjoin::keep::first, way);
        }) == one_group);
}
