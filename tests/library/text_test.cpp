// setjoin::text, and the numbering of tokens behind it, against tokens that are cut by plain string handling.
#include <catch2/catch.hpp>

#include <cstdint>
#include <list>
#include <random>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <setjoin/best_matches.hpp>
#include <setjoin/detail/text/token_numbering.hpp>
#include <setjoin/detail/text/tokenizer.hpp>
#include <setjoin/groups.hpp>
#include <setjoin/lfvt.hpp>
#include <setjoin/text.hpp>

#include "forced_screen.hpp"
#include "text_calls.hpp"

namespace {
namespace text_test {

namespace text = setjoin::text;
namespace detail = setjoin::detail;
using oracle::cut;
using oracle::strings;
using oracle::token_lists;
using oracle::tokens_of;
using testing::sets_of;

strings random_texts(unsigned seed, std::size_t count, std::size_t most_pieces) {
  const strings pieces{"a ",
                       "B ",
                       "a",
                       ", ",
                       "é",
                       "東 ",
                       "7 ",
                       "007 ",
                       "16777216 ",
                       "18446744073709551616",
                       "sixteen_letters",
                       "sixteenlettersxx ",
                       std::string(1, '\0'),
                       "\n",
                       "ab ab ab "};
  std::mt19937 chance(seed);
  strings texts(count);
  for (std::string& each : texts) {
    for (std::size_t left = chance() % most_pieces; left > 0; --left) each += pieces[chance() % pieces.size()];
  }
  return texts;
}

token_lists listed(const text::token_sets& sets) {
  token_lists all;
  for (const auto& set : sets) all.emplace_back(set.begin(), set.end());
  return all;
}

using overlaps = std::vector<std::tuple<std::size_t, std::size_t, std::size_t>>;

/// The pairs of a Jaccard similarity of at least 1/5.
overlaps naive_join(const token_lists& r, const token_lists& s, bool is_self) {
  std::vector<std::set<std::string>> s_sets;
  for (const strings& tokens : s) s_sets.emplace_back(tokens.begin(), tokens.end());
  overlaps found;
  for (std::size_t i = 0; i < r.size(); ++i) {
    const std::set<std::string> a(r[i].begin(), r[i].end());
    for (std::size_t j = is_self ? i + 1 : 0; j < s.size(); ++j) {
      std::size_t shared = 0;
      for (const std::string& token : a) shared += s_sets[j].count(token);
      if (shared > 0 && 5 * shared >= a.size() + s_sets[j].size() - shared) found.emplace_back(i, j, shared);
    }
  }
  return found;
}

overlaps overlaps_of(const std::vector<setjoin::match>& pairs) {
  overlaps found;
  for (const setjoin::match& pair : pairs) found.emplace_back(pair.r, pair.s, pair.overlap);
  return found;
}

const std::vector<cut> cuts{{false, 1}, {false, 2}, {false, 5}, {false, 64}, {true, 1}, {true, 3}, {true, 20}};

TEST_CASE("texts are cut into words, grams and shingles", "[text]") {
  const strings cafe{"Café  No. 5", "?!"};
  CHECK(listed(text::words(cafe)) == token_lists{{"café", "no", "5"}, {}});
  CHECK(listed(text::shingles(cafe, 2)) == token_lists{{"café no", "no 5"}, {}});
  CHECK(listed(text::grams(std::list{"É x"}, 3)) == token_lists{{"##É", "#É ", "É x", " x$", "x$$"}});

  const strings texts = random_texts(1, 150, 90);
  for (const cut& kind : cuts) CHECK(listed(sets_of(texts, kind)) == tokens_of(texts, kind));
  CHECK_THROWS_AS(text::grams(cafe, 0), std::invalid_argument);
  CHECK_THROWS_AS(text::shingles(cafe, 65), std::invalid_argument);
}

TEST_CASE("the caller's function folds what is not ASCII", "[text]") {
  strings asked;
  const auto fold = [&](std::string_view source) {
    asked.emplace_back(source);
    return std::string("Strasse und-Weg");
  };
  CHECK(listed(text::words(strings{"Plain", "Straße—und"}, fold)) == token_lists{{"plain"}, {"strasse", "und", "weg"}});
  CHECK(asked == strings{"Straße—und"});
}

TEST_CASE("joins of texts give the pairs of their tokens", "[text]") {
  const strings r = random_texts(2, 60, 7);
  const strings s = random_texts(3, 50, 7);
  const setjoin::jaccard fifth{0.2};
  for (const cut& r_kind : cuts) {
    const token_lists r_tokens = tokens_of(r, r_kind);
    CHECK(overlaps_of(setjoin::self_join(sets_of(r, r_kind), fifth)) == naive_join(r_tokens, r_tokens, true));
    CHECK(overlaps_of(setjoin::join(sets_of(r, r_kind), tokens_of(s, r_kind), fifth)) ==
          naive_join(r_tokens, tokens_of(s, r_kind), false));
    CHECK(setjoin::join(sets_of({}, r_kind), sets_of(s, r_kind), fifth).empty());
    CHECK(setjoin::join(sets_of(r, r_kind), sets_of({}, r_kind), fifth).empty());
    for (const cut& s_kind : cuts) {
      const overlaps expected = naive_join(r_tokens, tokens_of(s, s_kind), false);
      CHECK(overlaps_of(setjoin::join(sets_of(r, r_kind), sets_of(s, s_kind), fifth)) == expected);
      if (&r_kind == &s_kind) CHECK_FALSE(expected.empty());
    }
  }
}

TEST_CASE("texts serve every question, and outlive their source", "[text]") {
  text::token_sets names;
  {
    const auto original = text::grams(strings{"Blue Heron", "Copper Kettle", "BLUE HERON."}, 3);
    names = original;
  }
  CHECK(setjoin::groups(names, setjoin::jaccard{1.0}) == std::vector<std::size_t>{0, 1, 0});
  const auto query = text::grams(strings{"coper kettle"}, 3);
  CHECK(setjoin::best_matches(query, names, setjoin::cosine{}, 1).at(0).s == 1);
  CHECK(setjoin::lfvt<std::string>(names).probe(query[0], setjoin::cosine{0.5}).size() == 1);
}

/// Two tokens get one id just if they are equal, and each id gives its token back.
void check_numbering(const token_lists& sets, std::size_t shingle_length, unsigned threads) {
  const detail::team runner(threads);
  detail::token_numbering numbering(runner, shingle_length);
  for (std::size_t set = 0; set < sets.size(); ++set) {
    detail::token_encoder& encoder = numbering.encoder(static_cast<unsigned>(set % runner.size()));
    detail::tokenizer tokens(encoder, shingle_length, nullptr);
    for (const std::string& token : sets[set]) tokens.add_token(token);
    encoder.end_set();
    numbering.append(encoder.end_batch());
  }
  const detail::numbered_tokens numbered = std::move(numbering).finish();

  std::set<std::string> distinct;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    std::set<std::string> found;
    for (const std::uint32_t id : numbered.sets[set]) found.insert(numbered.texts.text_of(id));
    REQUIRE(found == std::set<std::string>(sets[set].begin(), sets[set].end()));
    distinct.merge(found);
  }
  CHECK(numbered.texts.size() == distinct.size());
}

TEST_CASE("every kind of token is numbered exactly, on any number of threads", "[text][threads]") {
  token_lists sets{{"",
                    "-",
                    "0",
                    "-0",
                    "00",
                    "-1",
                    "1",
                    "+1",
                    "1.0",
                    "16777215",
                    "16777216",
                    "016777216",
                    "99999999",
                    "100000000",
                    "9223372036854775808",
                    "-9223372036854775808",
                    "18446744073709551615",
                    "-18446744073709551615",
                    "18446744073709551616",
                    "99999999999999999999",
                    "100000000000000000000",
                    "1234567x90123",
                    "a b",
                    "a b ",
                    "a  b",
                    " ",
                    "a b c",
                    "a b c d",
                    std::string("a\0", 2),
                    "a",
                    std::string(5000, 'x'),
                    std::string(5001, 'x')}};
  std::mt19937_64 chance(4);
  for (std::size_t set = 0; set < 60; ++set) {
    strings& tokens = sets.emplace_back(1, sets[0][set % sets[0].size()]);
    for (std::size_t i = 0; i < 600; ++i) {
      const std::uint64_t value = (chance() % 9000) << chance() % 4 * 16;
      tokens.push_back((i % 5 == 0 ? "-" : i % 5 == 1 ? "id " : "") + std::to_string(value));
    }
  }
  for (const unsigned threads : {1U, 3U}) {
    check_numbering(sets, 0, threads);
    check_numbering(sets, 3, threads);
  }
}

/// Keys of which many have one hash.
struct badly_hashed : detail::wide_keys {
  template <class Visit>
  void for_each_hash(std::size_t first, std::size_t end, Visit visit) const {
    for (std::size_t at = first; at < end; ++at) visit(at, detail::scrambled(values[at] / 8));
  }
};

TEST_CASE("one text gives one set, which outlives it", "[text]") {
  const auto listed = [](const auto& set) {
    strings tokens;
    for (const std::string_view token : set) tokens.emplace_back(token);
    return tokens;
  };
  const text::token_set kept = text::words(std::string("Blue, HERON and a name too long for a string to hold"));
  CHECK(listed(kept).at(1) == "heron");
  CHECK(listed(text::grams("ab", 2)) == strings{"#a", "ab", "b$"});
  CHECK(listed(text::shingles(std::string_view("a b c"), 2)) == strings{"a b", "b c"});
  CHECK(listed(text::mixed("KX-TG9 a")) ==
        strings{"kx", "tg", "9", "kxtg9", "#kx", "kxt", "xtg", "tg9", "g9$", "a", "#a$"});
  CHECK(listed(text::mixed("é", [](std::string_view) { return "e"; })) == strings{"e", "#e$"});
  CHECK(text::words(" - ").empty());

  const strings names{"KX-TG9 phone", "kettle"};
  CHECK(setjoin::lfvt(text::mixed(names)).top_k(text::mixed("kxtg9"), setjoin::cosine{}, 1).at(0).s == 0);
  CHECK(setjoin::best_matches(text::mixed(strings{"ketle"}), text::mixed(names), setjoin::cosine{}, 1).at(0).s == 1);
}

TEST_CASE("screened texts and strings give the pairs of their tokens", "[text][screen][threads]") {
  const testing::forced_screen forced(GENERATE(64U, 3U));
  strings r = random_texts(4, 25, 7);
  for (const std::string& each : random_texts(5, 3, 900)) r.insert(r.end(), {each, each + " more", each});
  const strings s(r.begin() + 15, r.end());
  const setjoin::jaccard fifth{0.2};
  for (const cut& kind : cuts) {
    const token_lists r_tokens = tokens_of(r, kind);
    const overlaps within = naive_join(r_tokens, r_tokens, true);
    CHECK(overlaps_of(setjoin::self_join(sets_of(r, kind), fifth, {.threads = 3})) == within);
    CHECK(overlaps_of(setjoin::self_join(r_tokens, fifth)) == within);
    CHECK(overlaps_of(setjoin::join(sets_of(r, kind), sets_of(s, cuts[2]), fifth)) ==
          naive_join(r_tokens, tokens_of(s, cuts[2]), false));
  }
}

TEST_CASE("equal hashes are not taken for equal keys", "[text][threads]") {
  std::mt19937_64 chance(5);
  std::vector<std::uint64_t> values(140'000);
  for (std::uint64_t& value : values) value = chance() % 100'000;
  for (const unsigned threads : {1U, 3U}) {
    const auto found = detail::find_first_occurrences(detail::team(threads), badly_hashed{{values}});
    std::vector<std::uint64_t> found_values;
    for (const std::uint32_t first : found.first) found_values.push_back(values[first]);
    CHECK(found_values == values);
    CHECK(found.firsts.size() == std::set(values.begin(), values.end()).size());
  }
}

TEST_CASE("shingles of one hash are told apart", "[text]") {
  const std::vector<std::uint32_t> words{1, 2, 3, 1, 2, 4, 0, 2, 3, 1, 2, 3};
  const detail::shingle_keys shingles{words, 3};
  CHECK(shingles.equal(0, 9));
  CHECK_FALSE(shingles.equal(0, 3));
  CHECK_FALSE(shingles.equal(0, 6));
}

TEST_CASE("a long corpus of shingles gives the same pairs on several threads", "[text][threads]") {
  strings texts = random_texts(6, 40, 12'000);
  for (std::size_t i = 0; i < 10; ++i) texts.push_back(texts[i].substr(texts[i].size() / 3));
  const token_lists tokens = tokens_of(texts, cut{false, 6});
  const auto expected = setjoin::self_join(tokens, setjoin::jaccard{0.3}, {.threads = 1});
  CHECK(expected.size() >= 10);
  CHECK(overlaps_of(setjoin::self_join(text::shingles(texts, 6), setjoin::jaccard{0.3}, {.threads = 3})) ==
        overlaps_of(expected));
}

}  // namespace text_test
}  // namespace
