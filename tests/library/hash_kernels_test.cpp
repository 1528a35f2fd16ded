// Tasks on different CPUs must give a set the same sketch, or their sets would never meet.
#include <catch2/catch.hpp>

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include <setjoin/detail/sets/hash_kernels.hpp>
#include <setjoin/detail/simd/cpu.hpp>

namespace {
namespace hash_kernels_test {

namespace detail = setjoin::detail;
using words = std::vector<std::uint64_t>;

enum class at_most { portable, avx2, avx512 };

const detail::hash_kernels& kernels_for(at_most wanted) {
  const detail::cpu_features usual = detail::this_cpu();
  if (wanted < at_most::avx512) detail::this_cpu().avx512 = false;
  if (wanted < at_most::avx2) detail::this_cpu().avx2 = false;
  const detail::hash_kernels& kernels = detail::hash_kernels_for_cpu();
  detail::this_cpu() = usual;
  return kernels;
}

constexpr std::size_t most_values = 40;

TEST_CASE("every CPU hashes ascending integers alike, and finds a repeat or a fall anywhere", "[screen]") {
  const detail::hash_kernels& kernels = kernels_for(GENERATE(at_most::portable, at_most::avx2, at_most::avx512));
  for (std::size_t size = 1; size <= most_values; ++size) {
    CAPTURE(size);
    std::vector<std::uint32_t> values(size);
    words expected(size);
    for (std::size_t i = 0; i < size; ++i)
      expected[i] = detail::hash_integer(values[i] = static_cast<std::uint32_t>(1 + i * 100'000'000));
    words out(size + detail::hash_kernels::spare);
    REQUIRE(kernels.hash_if_ascending(values, out.data()));
    CHECK(words(out.data(), out.data() + size) == expected);
    for (std::size_t at = 1; at < size; ++at) {
      for (const std::uint32_t fall : {0U, 1U}) {
        std::vector<std::uint32_t> spoilt = values;
        spoilt[at] = values[at - 1] - fall;
        CHECK_FALSE(kernels.hash_if_ascending(spoilt, out.data()));
      }
    }
  }
}

TEST_CASE("every CPU flips the same flags and picks the same hashes", "[screen]") {
  const detail::hash_kernels& kernels = kernels_for(GENERATE(at_most::portable, at_most::avx2, at_most::avx512));
  for (std::size_t size = 1; size <= most_values; ++size) {
    CAPTURE(size);
    std::mt19937_64 chance(size);
    words hashes(size);
    for (std::uint64_t& hash : hashes) hash = chance();
    const std::uint64_t last = hashes[size / 2];
    std::vector<char> flipped(16, 0);
    words picked;
    for (const std::uint64_t hash : hashes) {
      flipped[(hash >> 32) % flipped.size()] ^= 1;
      if (hash <= last) picked.push_back(hash);
    }
    std::vector<char> flags(flipped.size(), 0);
    words out(size + detail::hash_kernels::spare);
    CHECK(words(out.data(), kernels.flip_and_pick(hashes, flags, last, out.data())) == picked);
    CHECK(flags == flipped);
  }
}

TEST_CASE("every CPU counts and marks the same places", "[screen]") {
  const detail::hash_kernels& kernels = kernels_for(GENERATE(at_most::portable, at_most::avx2, at_most::avx512));
  for (std::size_t size = 1; size <= most_values; ++size) {
    CAPTURE(size);
    std::mt19937_64 chance(size);
    words hashes(size);
    std::vector<std::int32_t> places(size);
    words marked;
    for (std::size_t i = 0; i < size; ++i) {
      hashes[i] = chance();
      places[i] = static_cast<std::int32_t>(chance() % 6);
      if (places[i] < 4) marked.push_back(detail::marked_hash(hashes[i], places[i] < 2));
    }
    words out(size + detail::hash_kernels::spare);
    CHECK(kernels.count_below(places, 4) == marked.size());
    CHECK(words(out.data(), kernels.pick_marked(hashes, places.data(), 2, 4, out.data())) == marked);
  }
}

}  // namespace hash_kernels_test
}  // namespace
