// The kinds of tokens and ranges that a collection may be made of.
#include <array>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <forward_list>
#include <functional>
#include <limits>
#include <list>
#include <ranges>
#include <set>
#include <setjoin/setjoin.hpp>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "forced_screen.hpp"
#include "samples.hpp"
#include "verify.hpp"

namespace {

// A user's token with no default constructor, no order, and a hash that often collides.
class part_number {
 public:
  explicit part_number(std::uint32_t value) : value_(value) {}
  bool operator==(const part_number&) const = default;
  std::size_t hash() const { return value_ / 8; }

 private:
  std::uint32_t value_;
};

enum class colour : std::uint16_t {};

}  // namespace

template <>
struct std::hash<part_number> {
  std::size_t operator()(const part_number& token) const { return token.hash(); }
};

namespace {

template <class Outer, class Rename>
Outer rebuilt(const oracle::collection& sets, const Rename& rename) {
  std::vector<typename Outer::value_type> result;
  for (const auto& tokens : sets) {
    std::vector<typename Outer::value_type::value_type> new_tokens;
    new_tokens.reserve(tokens.size());
    for (const auto token : tokens) new_tokens.push_back(rename(token));
    result.emplace_back(new_tokens.begin(), new_tokens.end());
  }
  return Outer(result.begin(), result.end());
}

template <class Rename>
auto renamed(const oracle::collection& sets, const Rename& rename) {
  return rebuilt<std::vector<std::vector<decltype(rename(0U))>>>(sets, rename);
}

// Sets of numbers and their right answer, which any faithful rendering of them must give too.
class rendering {
 public:
  explicit rendering(std::uint32_t universe = 5000, std::size_t count = 2500)
      : sets(testing::scrambled(testing::draw(count, count + 9, {.universe = universe, .skew = 1}, 1), 1)),
        expected_(oracle::join(sets.r, sets.s, measure_)) {}

  template <class R, class S>
  void check(R&& r, S&& s) const {
    for (const unsigned threads : {1U, 3U}) {
      const auto found = setjoin::join(r, s, setjoin::jaccard{0.5}, {.threads = threads});
      CHECK_NOTHROW(testing::verify_equal(found, expected_, measure_));
    }
  }

  template <class Rename>
  void check_tokens(const Rename& rename) const {
    check(renamed(sets.r, rename), renamed(sets.s, rename));
  }

  testing::sides sets;

 private:
  oracle::measure measure_{oracle::formula::jaccard, 1, 2};
  oracle::pairs expected_;
};

std::string word_for(std::uint32_t token) {
  return token == 0 ? "" : std::string(token % 40, '\0') + std::to_string(token);
}

}  // namespace

TEST_CASE("tokens can be integers of any width, sign and spread", "[input][threads]") {
  using limits = std::numeric_limits<std::int64_t>;
  const rendering many;
  many.check_tokens([](std::uint32_t token) { return static_cast<int>(token); });
  many.check_tokens([](std::uint32_t token) { return static_cast<int>(token) - 100; });
  many.check_tokens([](std::uint32_t token) { return ~token; });
  many.check_tokens([](std::uint32_t token) { return std::uint64_t{token} << 32; });
  many.check_tokens([](std::uint32_t token) { return ~std::uint64_t{token} * std::uint64_t{0x9E3779B97F4A7C15}; });
  many.check_tokens([](std::uint32_t token) { return limits::max() - token; });
  many.check_tokens([](std::uint32_t token) { return token % 2 ? limits::max() - token / 2 : limits::min() + token; });
  rendering(256, 300).check_tokens([](std::uint32_t token) { return static_cast<std::int8_t>(token * 37); });
}

TEST_CASE("tokens can be strings, views and a user's types", "[input][threads]") {
  const rendering many;
  many.check_tokens(word_for);
  many.check_tokens([](std::uint32_t token) { return part_number(token); });
  many.check_tokens([](std::uint32_t token) { return static_cast<colour>(token); });

  std::deque<std::string> text;  // a copy for each use, so that equal views differ in address
  const auto view_for = [&](std::uint32_t token) { return std::string_view(text.emplace_back(word_for(token))); };
  many.check_tokens(view_for);
  many.check(renamed(many.sets.r, word_for), renamed(many.sets.s, view_for));
}

TEST_CASE("integers of different types are equal when their values are", "[input]") {
  const std::vector<std::vector<int>> r{{-1}, {5}, {0}};
  const std::vector<std::vector<std::uint32_t>> narrow{{0xFFFF'FFFF}, {5}};
  const std::vector<std::vector<std::uint64_t>> wide{{~std::uint64_t{0}}, {5}, {std::uint64_t{1} << 32}};
  CHECK(setjoin::join(r, narrow, setjoin::jaccard{1}) == testing::matches{{1, 1, 1, 1}});
  CHECK(setjoin::join(r, wide, setjoin::jaccard{1}) == testing::matches{{1, 1, 1, 1}});
  CHECK(setjoin::lfvt<int>(r).probe(wide[2], setjoin::jaccard{1}).empty());
}

TEST_CASE("the screen hashes a signed integer alike in a set of any order", "[input]") {
  const testing::forced_screen forced(64);
  const std::vector<std::vector<int>> r{{-2, -1, 3}, {0, 3, -2, 5, 7}, {1, 2, 4}};
  const std::vector<std::vector<int>> s{{3, -1, -2}, {-2, 0, 3, 5, 7}, {4, 2, 1}};
  CHECK(setjoin::join(r, s, setjoin::jaccard{1}) == testing::matches{{0, 0, 3, 1}, {1, 1, 5, 1}, {2, 2, 3, 1}});
}

TEST_CASE("collections can be any forward ranges, of different types", "[input][threads]") {
  using token = std::uint32_t;
  const rendering many;
  const auto& [r, s] = many.sets;
  many.check(rebuilt<std::forward_list<std::forward_list<token>>>(r, std::identity{}),
             rebuilt<std::list<std::set<token>>>(s, std::identity{}));
  many.check(std::vector<std::span<const token>>(r.begin(), r.end()),
             rebuilt<std::deque<std::unordered_set<token>>>(s, std::identity{}));
}

TEST_CASE("collections can be views that make their sets and tokens on the fly", "[input][threads]") {
  const rendering many;
  const auto& [r, s] = many.sets;
  const auto copies = std::views::transform([](const oracle::set& tokens) { return tokens; });
  auto not_const_iterable = s | std::views::filter([](const oracle::set&) { return true; });
  many.check(r | copies, not_const_iterable);

  const auto words =
      std::views::transform([](const oracle::set& set) { return set | std::views::transform(word_for); });
  const auto stored_words = renamed(s, word_for);
  many.check(r | words, stored_words | std::views::transform([](const auto& set) { return set; }));
}

TEST_CASE("arrays and strings are collections and sets too", "[input]") {
  const int rows[][2] = {{1, 2}, {3, 4}, {2, 1}};
  CHECK(setjoin::self_join(rows, setjoin::jaccard{1}) == testing::matches{{0, 2, 2, 1}});
  const std::array<std::string, 3> words{"listen", "google", "silent"};
  CHECK(setjoin::self_join(words, setjoin::jaccard{1}) == testing::matches{{0, 2, 6, 1}});
}

TEST_CASE("a join leaves its input as it was", "[input]") {
  const rendering many;
  auto [r, s] = many.sets;
  many.check(r, s);
  CHECK(r == many.sets.r);
  CHECK(s == many.sets.s);
}
