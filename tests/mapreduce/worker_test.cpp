// The worker's steps, with no engine between them. tests/cluster runs them on Hadoop and Spark.
#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "keyed_pairs.hpp"
#include "pipeline.hpp"
#include "samples.hpp"
#include "worker/shuffle_line.hpp"

namespace {

namespace worker = setjoin::worker;
using Catch::Contains;
using testing::input_of;
using lines = std::vector<std::string>;
using testing::check_pairs;
using testing::keyed_text;

// In the order of oracle::formula.
constexpr std::array shipped_measures{"jaccard", "cosine", "dice", "overlap", "containment", "overlap-coefficient"};

const worker::job_settings half{.threshold = "0.5", .reducers = 2};

// `s` is ignored in a self-join.
lines joined_lines(const worker::job_settings& settings, worker::side held, std::string_view r, std::string_view s) {
  if (settings.self_join) s = r;
  if (held == worker::side::r) std::swap(r, s);
  std::ostringstream pairs;
  worker::join_records(input_of(s), held, input_of(r), worker::cluster_plan(settings), {.least_batch_bytes = 1}, pairs);
  return testing::sorted_lines(pairs.str());
}

}  // namespace

TEST_CASE("the worker's steps give the oracle's pairs, a small batch at a time") {
  const auto [r, s] = testing::scrambled(testing::draw(110, 60, {.universe = 50, .skew = 1}, 5), 5);
  const bool self = GENERATE(false, true);
  std::size_t turn = 0;
  for (const oracle::measure& measure : testing::all_measures()) {
    const auto kind = static_cast<std::size_t>(measure.kind);
    if (kind >= shipped_measures.size()) continue;
    std::string threshold = std::to_string(measure.numerator);
    if (measure.kind != oracle::formula::overlap) threshold += '/' + std::to_string(measure.denominator);
    const testing::scored_pairs expected = testing::right_lines(r, s, measure, self);
    for (const char* partition : {"load", "balanced", "hash", "prefix"}) {
      const std::size_t k = turn++ % 3 == 0 ? 2 : 17;
      CAPTURE(measure, self, partition, k);
      const worker::job_settings settings{shipped_measures[kind], threshold, partition, k, self};
      check_pairs(testing::run_pipeline(settings, keyed_text(r), keyed_text(s)), expected);
    }
    for (const worker::side held : {worker::side::r, worker::side::s}) {
      CAPTURE(measure, self, held);
      const worker::job_settings settings{shipped_measures[kind], threshold, "balanced", 1, self};
      check_pairs(joined_lines(settings, held, keyed_text(r), keyed_text(s)), expected);
    }
  }
}

TEST_CASE("a token that no held record has counts once, however many such have passed") {
  const std::string long_id(300'000, 'i');
  std::string r;
  lines expected{long_id + "\td\t1"};
  for (int id = 0; id < 5000; ++id) {
    const std::string name = std::to_string(id);
    r.append(name).append("\t").append(name).append(" x ").append(name) += '\n';
    expected.push_back(name + "\td\t0.5");
  }
  r += long_id + "\tx\nempty\t\n";
  std::ranges::sort(expected);
  std::ostringstream pairs;
  worker::join_records(input_of("d\tx\nnone\t\n"), worker::side::s, input_of(r), worker::cluster_plan(half), {}, pairs);
  CHECK(testing::sorted_lines(pairs.str()) == expected);
}

TEST_CASE("Hadoop's partitioner sends each key to the reducer that it stands for") {
  for (const std::size_t k : {1U, 2U, 16U, 31U, 961U, 1000U, 65'536U}) {
    std::size_t right = 0;
    for (std::size_t reducer = 0; reducer < k; ++reducer) {
      const std::string key = worker::key_of_reducer(reducer, k);
      std::uint32_t hash = 0;
      for (const char byte : key) hash = 31 * hash + static_cast<std::uint32_t>(byte);
      if ((hash & 0x7FFFFFFF) % k == reducer && worker::reducer_of_key(key, k) == reducer) ++right;
    }
    CHECK(right == k);
  }
}

TEST_CASE("records may be saved in any of the usual ways") {
  const std::string_view r = GENERATE("é 1\tx y\n2\t\n", "\xEF\xBB\xBFé 1\tx y\r\n\r\n2\t\r\n", "2\t\ré 1\t y\tx  x ");
  CHECK(testing::run_pipeline(half, r, "b\tx\n") == lines{"é 1\tb\t0.5"});
}

TEST_CASE("a malformed record is named") {
  using namespace std::string_literals;
  const auto [record, message] = GENERATE(table<std::string, std::string>({
      {"x y", "text, line 3: no tab in 'x y'"},
      {"\tx", "text, line 3: no id in '%09x'"},
      {"caf\xE9\tx", "text, line 3: 'caf%E9%09x' is not UTF-8"},
      {"a\0\t\0"s, "is not UTF-8"},
      {"a\t\xC0\x80", "is not UTF-8"},
      {"a\t\xED\xA0\x80", "is not UTF-8"},
      {"a\t\xF0\x9F\x98", "is not UTF-8"},
  }));
  const std::string text = "a\tx\n\n" + record + "\n";
  const worker::cluster_plan plan = worker::read_plan(input_of(testing::plan_text(half, "a\tx", "b\tx")));
  CHECK_THROWS_WITH(testing::plan_text(half, text, ""), Contains(message));
  CHECK_THROWS_WITH(testing::shuffled_text(plan, text, ""), Contains(message));
  CHECK_THROWS_WITH(joined_lines(half, worker::side::r, text, ""), Contains(message));
  CHECK_THROWS_WITH(joined_lines(half, worker::side::s, text, ""), Contains(message));
}

TEST_CASE("a set that the plan did not foresee is not dropped in silence") {
  const worker::cluster_plan plan = worker::read_plan(input_of(testing::plan_text(half, "a\tx y", "b\tx")));
  CHECK_THROWS_WITH(testing::shuffled_text(plan, "a\tx y", "new\tx y"), Contains("'new'; the input has changed"));
}

TEST_CASE("a reducer refuses input that was not sorted, or was mapped by another plan") {
  const worker::cluster_plan plan = worker::read_plan(input_of(testing::plan_text(half, "a\tx y", "b\tx y")));
  const auto reduce = [&](std::string_view text) { return testing::reduced_lines(plan, text); };
  CHECK(reduce("").empty());
  CHECK(reduce("@@@@\t0\tb\tx\n@@@@\t1\ta\tx\n") == lines{"a\tb\t1"});
  CHECK_THROWS_WITH(reduce("@@@@\t1\ta\tx\n@@@@\t0\tb\tx\n"), Contains("line 2: a record of S comes after"));
  CHECK_THROWS_WITH(reduce("@@@A\t0\tb\tx\n@@@@\t1\ta\tx\n"), Contains("line 2: the keys are out of order"));
  CHECK_THROWS_WITH(reduce("@@@B\t0\tb\tx\n"), Contains("'@@@B' is no reducer's key"));
  CHECK_THROWS_WITH(reduce("@@@@\t2\tb\tx\n"), Contains("'2' marks neither R nor S"));
}

TEST_CASE("the plan's format") {
  const std::string head = "setjoin-plan\t1\njob\tjaccard\t0.5\tbalanced\t2\tr-s\n";
  const std::string rows =
      "row\t2\t2\t0\t2147483648\t1\t4294967296\nrow\t2\t2\t2147483648\t4294967296\t1\t4294967296\n";
  CHECK(testing::plan_text(half, "a\tx y", "b\tx y") == head + rows + "end\n");

  const auto read = [](const std::string& text) { return worker::read_plan(input_of(text)); };
  CHECK(read(head + "file\tr\ta b\nfile\ts\ta b\nfile\tr\tc\nend").files.at("a b").s);
  CHECK_THROWS_WITH(read("setjoin-plan\t4\n"), Contains("not a plan of format 1, 2 or 3"));
  CHECK_THROWS_WITH(read("setjoin-plan\t2\njob\tdice\t1\tload\t2\tself\n"), Contains("line 2: there is no method ''"));
  CHECK_THROWS_WITH(read(head + rows), Contains("cut off"));
  CHECK_THROWS_WITH(read(head + rows + "row\t3\t3\t0\t1\t2\t1\nend\n"), Contains("line 5: the row does not fit"));
  CHECK_THROWS_WITH(read(head + "row\t1\tx\nend\n"), Contains("line 3: 'x' is no count"));
}
