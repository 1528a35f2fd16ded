// The worker with the partition `prefix`, and with `groups`.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cstddef>
#include <fstream>
#include <setjoin/detail/join/screen/token_interner.hpp>
#include <setjoin/detail/mapreduce/prefix/records.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "corpora.hpp"
#include "keyed_pairs.hpp"
#include "samples.hpp"
#include "worker/base64.hpp"

namespace {

namespace worker = setjoin::worker;
using Catch::Contains;
using testing::input_of;

const oracle::measure strict{oracle::formula::jaccard, 4, 5};
const worker::job_settings prefix_job{"jaccard", "0.8", "prefix", 300, true};

worker::cluster_plan plan_for(const worker::job_settings& settings, std::string_view records) {
  return worker::read_plan(input_of(testing::plan_text(settings, records, records)));
}

// Each with its shard, however the lines have packed them.
std::vector<std::string> records_in(const std::vector<std::string>& lines) {
  std::vector<std::string> records;
  for (const std::string& line : lines) {
    std::string bytes;
    worker::append_decoded(std::string_view(line).substr(8), bytes);
    const std::string_view piece = bytes;
    setjoin::detail::for_each_record({&piece, 1}, [&](const setjoin::detail::shuffled_record& record) {
      records.push_back(line.substr(0, 8) + std::to_string(record.key) + std::string(record.body));
    });
  }
  std::ranges::sort(records);
  return records;
}

}  // namespace

TEST_CASE("the worker's rounds are exact in grids and buckets, and where many tokens have one hash") {
  oracle::collection s = testing::draw_corpus({.sets = 300, .size = 20, .family_every = 3});
  worker::job_settings settings = prefix_job;
  settings.self_join = GENERATE(true, false);
  const oracle::collection r = settings.self_join ? s : testing::take_third(s);
  const std::string r_text = testing::keyed_text(r), s_text = testing::keyed_text(s);

  setjoin::detail::screen_trial::current().hash_bits = GENERATE(64U, 5U);
  worker::cluster_plan plan = worker::read_plan(input_of(testing::plan_text(settings, r_text, s_text)));
  plan.prefix.buckets = 64;
  const auto pairs = testing::run_plan(plan, r_text, s_text);
  setjoin::detail::screen_trial::current() = {};
  CHECK(!plan.prefix.heavy.grids().empty());
  testing::check_pairs(pairs, testing::right_lines(r, s, strict, settings.self_join));
}

TEST_CASE("a reducer that is run again, on its lines in another order, writes the same records") {
  const oracle::collection sets = testing::draw_corpus({.sets = 300, .size = 12, .family_every = 3, .universe = 60});
  const std::string text = testing::keyed_text(sets);
  std::string reversed;
  for (const std::string& line : testing::sorted_lines(text)) reversed.insert(0, line + '\n');
  const worker::cluster_plan plan = plan_for({"jaccard", "0.7", "prefix", 9, true}, text);
  std::vector<std::string> first, second;
  for (std::size_t round = 1; round < 5; ++round) {
    first = testing::reduced_lines(plan, testing::shuffled_text(plan, text, "", round, first));
    second = testing::reduced_lines(plan, testing::shuffled_text(plan, reversed, "", round, second));
    REQUIRE(first != second);
    CHECK(records_in(first) == records_in(second));
  }
}

TEST_CASE("for groups the worker links the oracle's, and a family does not become all its pairs") {
  const oracle::collection sets = testing::draw_corpus({.sets = 900, .size = 40, .family_every = 2});
  const bool is_symmetric = GENERATE(true, false);
  const oracle::measure measure = is_symmetric ? strict : oracle::measure{oracle::formula::containment, 9, 10};
  const worker::job_settings settings{is_symmetric ? "jaccard" : "containment",
                                      is_symmetric ? "0.8" : "0.9",
                                      GENERATE("prefix", "balanced"),
                                      4,
                                      true,
                                      "auto",
                                      true};
  const std::string text = testing::keyed_text(sets);
  const worker::cluster_plan plan = plan_for(settings, text);
  std::vector<std::string> lines;
  if (plan.is_by_prefix()) {
    lines = testing::run_plan(plan, text, "");
  } else {  // One batch, in which many tokens are lacking from the share.
    std::ostringstream out;
    worker::reduce_records(input_of(testing::shuffled_text(plan, text, "")), plan, {}, out);
    lines = testing::sorted_lines(out.str());
  }
  oracle::pairs links;
  for (std::string_view line : lines) {
    links.emplace_back().r = worker::take_number<std::size_t>(line);
    links.back().s = worker::take_number<std::size_t>(line);
  }
  const oracle::pairs all = oracle::self_join(oracle::join(sets, sets, measure), measure);
  CHECK(oracle::groups(links, sets.size()) == oracle::groups(all, sets.size()));
  CHECK(all.size() > 40 * sets.size());
  CHECK(links.size() < 5 * sets.size());
}

TEST_CASE("the partition auto is the cheaper one, and a plan that would lose says so") {
  const std::string text = testing::keyed_text(testing::draw_corpus({.sets = 300, .size = 50}));
  std::ostringstream sizes;
  worker::count_sizes(input_of(text), worker::side::r, {}, sizes, 0);
  const auto remark = [&](const char* partition, std::size_t reducers, const char* planned) {
    std::ostringstream plan;
    std::string said = worker::make_plan(input_of(sizes.str()), {"jaccard", "0.8", partition, reducers, true}, plan);
    CHECK(worker::read_plan(input_of(plan.str())).settings().partition == planned);
    return said;
  };
  CHECK_THAT(remark("auto", 256, "prefix"), Catch::EndsWith("so the partition is prefix"));
  CHECK_THAT(remark("auto", 1, "balanced"), Contains("so the partition is balanced; 1 of 1 reducers"));
  CHECK_THAT(remark("prefix", 1, "prefix"), Catch::EndsWith("so prefix is likely to be slower"));
  CHECK_THAT(remark("prefix", 256, "prefix"), Catch::EndsWith("times with balanced"));

  std::ostringstream unused;
  CHECK_THROWS_WITH(worker::make_plan(input_of("r\t3\t1\n"), prefix_job, unused), Contains("with --sample"));
}

TEST_CASE("later tasks draw smaller samples") {
  const std::string text = testing::keyed_text(testing::draw_corpus({.sets = 1000, .size = 12}));
  const auto drawn_by = [&](std::size_t task) {
    std::ostringstream sizes;
    worker::count_sizes(input_of(text), worker::side::r, {}, sizes, task);
    return std::ranges::count_if(testing::sorted_lines(sizes.str()),
                                 [](const auto& line) { return line.starts_with("r\tset"); });
  };
  CHECK(drawn_by(0) == 1000);
  CHECK(drawn_by(4000) == Approx(105).margin(35));
}

TEST_CASE("the rounds refuse lines that are not theirs") {
  const std::string text = "a\tx y\nb\tx y\n";
  const worker::cluster_plan plan = plan_for({"jaccard", "1", "prefix", 1, true}, text);
  const auto reduce = [&](const std::string& lines) { return testing::reduced_lines(plan, lines); };
  CHECK_THROWS_WITH(reduce(testing::shuffled_text(plan, text, "")),
                    Contains("line 2: the lines are for several rounds"));
  CHECK_THROWS_WITH(reduce("@@@@\t0\tb\tx\n"), Contains("is for no round of this job"));
  CHECK_THROWS_WITH(reduce("@@@@\t1\t1\n@@@@\t0\t1\n"), Contains("line 2: the keys are out of order"));
  CHECK_THROWS_WITH(reduce("@@@@\t0\t1A?\n"), Contains("line 1: a field is not in base64"));
  CHECK_THROWS_WITH(reduce("@@@@\t0\t1AAAA\n"), Contains("text: a shuffled record is damaged"));
}

TEST_CASE("a stored plan of format 3 opens, and a damaged one is refused") {
  std::ostringstream stored;
  stored << std::ifstream(SETJOIN_STORED_PLAN).rdbuf();
  const std::string text = stored.str();
  const worker::cluster_plan plan = worker::read_plan(input_of(text));
  CHECK(testing::run_plan(plan, "a\tx y z\nb\tx y\nc\tq\n", "") ==
        std::vector<std::string>{"a\tb\t0.6666666666666666"});
  std::ostringstream written;
  worker::write_plan(plan, written);
  CHECK(written.str() == text);

  const auto read = [](const std::string& rest) {
    return worker::read_plan(input_of("setjoin-plan\t3\njob\tdice\t1\tprefix\t2\tself\tauto\n" + rest + "end\n"));
  };
  CHECK_THROWS_WITH(read(""), Contains("cut off"));
  CHECK_THROWS_WITH(read("prefix\t65\t4\t9\t2\t64\t\n"), Contains("out of range"));
  CHECK_THROWS_WITH(read("prefix\t1\t4\t9\t2\t64\tQAI\n"), Contains("line 3: the counts are damaged"));
  CHECK_THROWS_WITH(read("prefix\t1\t4\t9\t2\t64\t\ngrid\t5\t3\n"), Contains("line 4: the grid does not fit"));
  CHECK_THROWS_WITH(read("row\t1\t1\t0\t1\t1\t4294967296\n"), Contains("'row' does not belong here"));
}
