#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <setjoin/representatives.hpp>
#include <vector>

#include "samples.hpp"
#include "verify.hpp"

TEST_CASE("a chain keeps every other set, and each order keeps its own", "[representatives]") {
  using positions = std::vector<std::size_t>;
  const oracle::collection chain{{1, 2}, {2, 3}, {}, {3, 4, 5}};
  const setjoin::overlap any{1};
  CHECK(setjoin::representatives(chain, any) == positions{0, 0, 2, 3});
  CHECK(setjoin::representatives(chain, any, setjoin::keep::central) == positions{1, 1, 2, 1});
  const oracle::collection excerpts{{1, 2}, {1, 2, 3, 4}, {3, 4}};
  CHECK(setjoin::representatives(excerpts, setjoin::containment{1}) == positions{0, 1, 1});
  CHECK(setjoin::representatives(excerpts, setjoin::containment{1}, setjoin::keep::longest) == positions{1, 1, 1});
  CHECK(setjoin::representatives(oracle::collection{}, any).empty());
}

TEST_CASE("a dropped set gets the kept one that it matches best, even a later one", "[representatives]") {
  const oracle::collection r{{1, 2}, {2, 3, 4}, {3, 4}};
  setjoin::stats ran;
  CHECK(setjoin::representatives(r, setjoin::jaccard{0.25}, setjoin::keep::first, {.threads = 1}, &ran)[1] == 2);
  CHECK(ran.pairs == 1);
}

TEST_CASE("representatives agrees with the oracle on every measure", "[representatives]") {
  const auto r = testing::scrambled(testing::draw(150, 0, {.universe = 400, .skew = 1}, 1), 1).r;
  const std::vector<setjoin::options> ways{{.threads = 1}, {.threads = 1, .method = setjoin::method::lfvt}};
  for (const auto& measure : testing::all_measures())
    CHECK_NOTHROW(testing::verify_representatives({&r, nullptr, measure}, ways));
}

TEST_CASE("representatives agrees with the oracle where pairs are too many to list", "[representatives][threads]") {
  using enum oracle::formula;
  auto r = testing::draw(500, 0, {.min_size = 2, .max_size = 9, .universe = 60, .skew = 2}, 2).r;
  for (std::uint32_t copy = 0; copy < 500; ++copy) {
    r.push_back(r[copy % 2]);
    if (copy % 3 > 0) r.back().push_back(1000 + copy);
  }
  const auto measure = GENERATE(oracle::measure{jaccard, 1, 4}, oracle::measure{containment, 2, 3},
                                oracle::measure{cosine, 1, 2, oracle::weighing::idf});
  REQUIRE(testing::count({&r, nullptr, measure}).pairs > 25'000);
  const std::vector<setjoin::options> ways{{.threads = 3}, {.threads = 1, .method = setjoin::method::sliced}};
  CHECK_NOTHROW(testing::verify_representatives({&r, nullptr, measure}, ways));
}

TEST_CASE("representatives does not visit the pairs of a large family", "[representatives][large]") {
  oracle::collection family(200'000, testing::run_of(0, 9));
  for (std::uint32_t set = 0; set < family.size(); ++set) family[set].push_back(10 + set);
  const auto order = GENERATE(setjoin::keep::first, setjoin::keep::central);
  CHECK(setjoin::representatives(family, setjoin::jaccard{0.8}, order) == std::vector<std::size_t>(family.size(), 0));
}
