// Tasks on different CPUs must cut and hash a text alike, or their sets would never meet.
#include <catch2/catch.hpp>

#include <cctype>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <setjoin/detail/simd/cpu.hpp>
#include <setjoin/text.hpp>

namespace {
namespace text_kernels_test {

namespace detail = setjoin::detail;
using hashed_shingles = std::vector<std::pair<std::string, std::uint64_t>>;

enum class at_most { portable, avx2, avx512 };

hashed_shingles by_kernels(const std::string& text, std::size_t length, at_most kernels) {
  const detail::cpu_features usual = detail::this_cpu();
  if (kernels < at_most::avx512) detail::this_cpu().avx512_bytes = false;
  if (kernels < at_most::avx2) detail::this_cpu().avx2 = false;
  detail::word_finder words(nullptr);
  const detail::windowed_text joined{words.joined(text, 0), detail::window_unit::word,
                                     static_cast<std::uint32_t>(length)};
  hashed_shingles found;
  detail::text_hasher::read(joined, true, [&](detail::hashed_tokens tokens) {
    for (std::size_t i = 0; i < tokens.hashes.size(); ++i) found.emplace_back(tokens.text(i), tokens.hashes[i]);
  });
  detail::this_cpu() = usual;
  return found;
}

hashed_shingles one_by_one(const std::vector<std::string>& words, std::size_t length) {
  hashed_shingles found;
  for (std::size_t first = 0; first == 0 || first + length <= words.size(); ++first) {
    std::string shingle = words[first];
    for (std::size_t i = first + 1; i < first + length && i < words.size(); ++i) shingle.append(" ").append(words[i]);
    const std::string padded = shingle + std::string(detail::padding_bytes, '?');
    found.emplace_back(shingle, detail::hash_integer(detail::sum_of_words({padded.data(), shingle.size()})));
  }
  return found;
}

TEST_CASE("every CPU gives a shingle the same text and hash", "[text]") {
  const std::size_t longest_word = GENERATE(1U, 9U, 17U, 150U, 9000U);
  std::mt19937_64 chance(longest_word);
  for (const std::size_t count : {1U, 4U, 5U, 32U, 63U, 64U, 224U, 225U, 256U, 700U}) {
    std::vector<std::string> words(count);
    std::string text(chance() % 3, ' ');
    for (std::string& word : words) {
      for (auto size = 1 + chance() % longest_word; size > 0; --size) word += "az09\xC3\xFF"[chance() % 6];
      text.append(word).append(chance() % 20 == 0 ? 70 : 1, " \n/:@[`{"[chance() % 8]);
    }
    text.pop_back();
    for (const std::size_t length : {1U, 5U, 64U}) {
      CAPTURE(longest_word, count, length);
      const hashed_shingles expected = one_by_one(words, length);
      for (const at_most kernels : {at_most::portable, at_most::avx2, at_most::avx512})
        CHECK((by_kernels(text, length, kernels) == expected));
    }
  }
}

TEST_CASE("every CPU takes the same bytes for those of a word", "[text]") {
  const at_most kernels = GENERATE(at_most::portable, at_most::avx2, at_most::avx512);
  for (int byte = 0; byte < 256; ++byte) {
    CAPTURE(byte);
    const std::string text{'X', static_cast<char>(byte), 'y'};
    const bool is_in_word = byte >= 128 || std::isalnum(byte) != 0;
    const std::string joined{'x', is_in_word ? static_cast<char>(byte < 128 ? std::tolower(byte) : byte) : ' ', 'y'};
    CHECK(by_kernels(text, 2, kernels).at(0).first == joined);
  }
}

}  // namespace text_kernels_test
}  // namespace
