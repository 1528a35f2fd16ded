// The rule, ids and texts that the command and Python keep with an index.
#include <catch2/catch.hpp>
#include <cstddef>
#include <setjoin/search_index.hpp>
#include <string>
#include <vector>
#include "common/saved_records.hpp"

using setjoin::common::growing_records, setjoin::common::saved_records, setjoin::common::saved_rule;

TEST_CASE("an index of plain sets has no rule, ids or texts", "[index]") {
  const setjoin::search_index<int> index(std::vector<std::vector<int>>{{1}});
  const saved_rule rule = saved_rule::of(index);
  CHECK((rule.tokens.empty() && !rule.ignores_accents && rule.missing.empty()));
  CHECK((saved_records::of(index).ids.empty() && saved_records::of(index).texts[0].empty()));
}

TEST_CASE("ids and texts stay at their positions, and those of erased sets are dropped", "[index]") {
  setjoin::search_index<int> index;
  growing_records first;
  first.texts.put(index.insert({1}), "secret");
  first.attach_to(index);
  index.insert({2});  // By a program that keeps no texts.
  growing_records more(saved_records::of(index));
  more.texts.put(index.insert({3}), "third");
  index.erase(0);
  more.attach_to(index);

  const auto word = [](char value) { return value + std::string(7, '\0'); };
  CHECK(index.attachment("setjoin.texts") == word(3) + word(0) + word(0) + word(5) + "third");
  CHECK(saved_records::of(index).texts[2] == "third");
  CHECK(saved_records::of(index).ids.empty());
}

TEST_CASE("a rule is kept, and an index with weights is refused", "[index]") {
  setjoin::search_index<std::string> index;
  saved_rule{"items:\n", true, {"NA", ""}}.attach_to(index);
  const saved_rule rule = saved_rule::of(index);
  CHECK((rule.tokens == "items:\n" && rule.ignores_accents && rule.missing == std::vector<std::string>{"NA", ""}));
  index.attach("setjoin.weights", "idf");
  CHECK_THROWS_WITH(saved_rule::of(index), Catch::Matchers::Contains("later version"));
}

TEST_CASE("a list of strings that is not valid is refused", "[index]") {
  const auto word = [](char value) { return value + std::string(7, '\0'); };
  const std::string bytes = GENERATE_REF(std::string("short"), word(1), std::string(16, '\xff'),
                                         word(1) + word(2) + "a", word(2) + word(2) + word(1) + "a");
  CHECK_THROWS_WITH(setjoin::common::saved_strings(bytes)[0], Catch::Matchers::Contains("damaged"));
}
