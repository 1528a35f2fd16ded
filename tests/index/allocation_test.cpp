// What a search_index does when memory runs out.
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <new>
#include <string>

#include "model.hpp"
#include "scarce_memory.hpp"

namespace {

// Fails the first allocation of `change`, then the second, and so on until it succeeds. Returns the failures.
template <class Change>
std::int64_t persist(const Change& change) {
  for (std::int64_t failure = 0;; ++failure) {
    testing::allocations = 0;
    testing::first_failure = failure;
    try {
      change();
      testing::first_failure = -1;
      return failure;
    } catch (const std::bad_alloc&) {
      testing::first_failure = -1;
    }
  }
}

}  // namespace

TEST_CASE("an insertion or erasure that runs out of memory changes no answer", "[index]") {
  const auto sets = testing::draw(20, 1000, {.universe = 5000, .skew = 2}, 1);
  testing::modelled_index model;
  std::int64_t failures = 0;
  for (const oracle::set& set : sets.s) {
    failures += persist([&] { model.index.insert(set); });
    model.sets.push_back(set);
  }
  for (std::size_t position = 0; position < 600; ++position) failures += persist([&] { model.erase(position); });
  CHECK(failures > 50);
  CHECK(model.index.size() == 400);
  CHECK_NOTHROW(model.verify(sets.r, {oracle::formula::jaccard, 1, 3}));
}

TEST_CASE("a failed allocation in opening or joining reaches the caller and leaks nothing", "[index]") {
  const auto sets = testing::draw(10, 900, {.universe = 2000, .skew = 2}, 1);
  const std::string bytes = testing::bytes_of(testing::grown_index(sets.s).index);
  testing::fail_each_allocation([&] {
    return setjoin::join(sets.r, setjoin::search_index<std::uint32_t>::from_bytes(bytes), setjoin::jaccard{0.3});
  });
}
