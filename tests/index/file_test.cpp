// What a saved index holds, and what its reader refuses.
#include <catch2/catch.hpp>
#include <cstddef>
#include <cstdint>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "kept_files.hpp"
#include "model.hpp"

#include <setjoin/detail/storage/portable_hash.hpp>

using Catch::Matchers::Contains;

TEST_CASE("an opened index answers as the saved one did, and goes on growing", "[index][threads]") {
  const auto [r, s] = testing::draw(10, GENERATE(0U, 9U, 9000U), {.max_size = 20, .universe = 9000, .skew = 3}, 1);
  testing::modelled_index model = testing::grown_index(s);
  const std::string bytes = testing::bytes_of(model.index);
  const std::size_t size = model.index.size();
  model.index = setjoin::search_index<std::uint32_t>::from_bytes(bytes, 3);
  CHECK(model.index.size() == size);
  CHECK((testing::bytes_of(model.index) == bytes));
  CHECK_NOTHROW(model.verify(r, {oracle::formula::cosine, 1, 3}));
  CHECK(model.insert(r[0]) == s.size());
  for (std::size_t position = 0; position < s.size() / 2; ++position) model.erase(position);
  CHECK_NOTHROW(model.verify(r, {oracle::formula::cosine, 1, 3}));
}

TEST_CASE("a file does not depend on the number of threads", "[index][threads]") {
  const auto s = testing::draw(0, 12'000, {.max_size = 20, .universe = 9000, .skew = 2}, 1).s;
  CHECK((testing::bytes_of(testing::number_index(s, 1)) == testing::bytes_of(testing::number_index(s, 3))));
}

TEST_CASE("attachments are saved, and outlast changes to the sets", "[index]") {
  testing::number_index index;
  const std::string binary("\0\xff", 2);
  index.attach("a", "first");
  index.attach("gone", "soon");
  index.attach(binary, binary);
  index.attach("a", index.attachment("a").substr(1));
  index.attach("gone", "");
  for (int round = 0; round < 2; ++round) {
    index = setjoin::search_index<std::uint32_t>::from_bytes(testing::bytes_of(index));
    index.erase(index.insert(testing::run_of(0, 5000)));
  }
  CHECK(index.attachment("a") == "irst");
  CHECK(index.attachment(binary) == binary);
  CHECK(index.attachment("gone").empty());
}

TEST_CASE("the text file of format 1 opens", "[index]") {
  const auto index = setjoin::search_index<std::string>::open(SETJOIN_SAVED_FILES "/format-1-text.sjx");
  CHECK(index.next_position() == testing::kept_set_count);
  CHECK(index.attachment("note") == "kept for good");
  std::vector<std::set<std::string>> sets(testing::kept_set_count);
  for (std::size_t s = 0; s < sets.size(); ++s) {
    for (const std::string& word : testing::kept_words(s)) sets[s].insert(word);
  }
  for (const std::size_t r : {0U, 1U, 2U, 3U, 21U, 1400U, 1799U}) {
    testing::neighbors sharing;
    testing::neighbors equal;
    for (std::size_t s = 0; s < sets.size(); ++s) {
      std::size_t shared = 0;
      for (const std::string& word : sets[s]) shared += sets[r].count(word);
      if (shared == 0 || testing::is_erased_in_kept_file(s)) continue;
      sharing.push_back({s, shared, static_cast<double>(shared)});
      if (sets[r] == sets[s]) equal.push_back({s, shared, 1});
    }
    CHECK(index.probe(sets[r], setjoin::overlap{1}) == sharing);
    CHECK(index.probe(sets[r], setjoin::jaccard{1}) == equal);
  }
}

TEST_CASE("the integer file of format 1 opens", "[index]") {
  const auto index = setjoin::search_index<std::int64_t>::open(SETJOIN_SAVED_FILES "/format-1-integers.sjx");
  CHECK(index.size() == 20);
  CHECK(index.probe({-1, std::int64_t{1} << 40}, setjoin::overlap{1}) == testing::neighbors{{0, 2, 2}, {20, 1, 1}});
  CHECK(index.top_k({5, 0}, setjoin::jaccard{}, 2) == testing::neighbors{{5, 2, 1}, {8, 2, 1}});
}

TEST_CASE("the checksum is XXH64", "[index]") {  // The values are the reference implementation's.
  using setjoin::detail::xxh64;
  CHECK(xxh64::of("") == 0xef46'db37'51d8'e999);
  CHECK(xxh64::of(std::string(79, '\xe9'), 3) == 0x8f30e81c405793d8);
}

TEST_CASE("blocks that are hashed at once get the checksum that they get one by one", "[index]") {
  using setjoin::detail::xxh64;
  std::string bytes;
  while (bytes.size() < 9 * 64 + 5) bytes += std::to_string(bytes.size());
  std::uint64_t sum = 0;
  for (std::size_t block = 0; block < 10; ++block) sum += xxh64::of(bytes.substr(64 * block, 64), 7 + block);
  CHECK(xxh64::sum_of_blocks(bytes, 64, 7) == sum);
}

TEST_CASE("a file that is cut short or damaged anywhere is refused", "[index]") {
  auto index = testing::kept_integer_index();
  index.attach("name", "value");
  const std::string bytes = testing::bytes_of(index);
  const auto error_of = [](std::string_view file) -> std::string {
    try {
      static_cast<void>(setjoin::search_index<std::int64_t>::from_bytes(file));
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "no error";
  };
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    CAPTURE(at);
    REQUIRE_THAT(error_of(bytes.substr(0, at)), Contains("cut short"));
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
    REQUIRE_THAT(error_of(damaged), Contains("damaged"));
  }
  CHECK_THAT(error_of(bytes + '\n'), Contains("past its end"));
  CHECK_THAT(error_of("name,city\n"), Contains("not a saved index"));
  CHECK_THAT(error_of(std::string(bytes).replace(8, 1, "\2")), Contains("version 2") && Contains("later version"));
}

TEST_CASE("a file of another token type is refused", "[index]") {
  const std::string bytes = testing::bytes_of(testing::kept_integer_index());
  CHECK_THROWS_WITH(setjoin::search_index<std::string>::from_bytes(bytes),
                    Contains("another token type: it holds signed 64-bit integers, not strings"));
  CHECK_THROWS_WITH(setjoin::search_index<std::uint64_t>::from_bytes(bytes), Contains("not unsigned 64-bit integers"));
  CHECK_THROWS_WITH(setjoin::search_index<std::int32_t>::from_bytes(bytes), Contains("not signed 32-bit integers"));
  CHECK(setjoin::search_index<long long>::from_bytes(bytes).size() == 20);
}

TEST_CASE("an index takes other tokens in place of its own", "[index]") {
  setjoin::search_index<int> numbers(std::vector<std::vector<int>>{{1, -2}, {3}});
  numbers.attach("name", "value");
  const auto spelled = numbers.with_tokens<std::string>([](int token) { return std::to_string(token); });
  CHECK(spelled.probe({"-2", "1"}, setjoin::jaccard{}) == testing::neighbors{{0, 2, 1}});
  CHECK(spelled.attachment("name") == "value");
  CHECK_THROWS_WITH(numbers.with_tokens<int>([](int token) { return token % 2; }), Contains("became one"));
}
