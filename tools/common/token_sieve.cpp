#include "common/token_sieve.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <setjoin/detail/text/text_source.hpp>

namespace setjoin::common {
namespace {

constexpr std::size_t anchor_words = 3;
constexpr std::size_t tokens_per_filter_word = 3;
constexpr std::size_t anchors_per_filter_word = 6;

static_assert(detail::text_kernels::most_words <= text_filter::most_at_once);

std::size_t likely_tokens(text_sets texts) {
  std::size_t tokens = 0;
  for (const token_range& text : texts) tokens += detail::text_hasher::likely_size(text_of(text));
  return tokens;
}

bool could_be_shingle(std::string_view token) {
  return !token.starts_with(' ') && !token.ends_with(' ') && token.find("  ") == std::string_view::npos;
}

std::string_view words_at(detail::word_starts starts, std::size_t first, std::size_t count) {
  return {starts[first], starts[first + count] - 1};
}

}  // namespace

token_sieve::token_sieve(text_sets known) : token_sieve(known, likely_tokens(known)) {}

token_sieve::token_sieve(text_sets known, std::size_t tokens)
    : tokens_(tokens / tokens_per_filter_word), anchors_(tokens / anchors_per_filter_word) {
  const auto add_anchors = [&](std::string_view words) {
    for (const std::string_view anchor : token_range({words, detail::window_unit::word, anchor_words}))
      anchors_.add(anchor);
  };
  for (const token_range& text : known) {
    const bool is_of_words = text_of(text).unit == detail::window_unit::word;
    if (is_of_words) add_anchors(text_of(text).bytes);
    for (const std::string_view token : text) {
      tokens_.add(token);
      if (!is_of_words && could_be_shingle(token)) add_anchors(token);
    }
  }
}

void token_sieve::sift(const token_range& text, std::vector<std::string_view>& passed) const {
  passed.clear();
  std::size_t most = 1 << 16;  // A long text may repeat a few known tokens very often.
  const auto pass = [&](std::string_view token) {
    passed.push_back(token);
    if (passed.size() < most) return;
    std::ranges::sort(passed);
    passed.erase(std::unique(passed.begin(), passed.end()), passed.end());
    most = std::max(most, 2 * passed.size());
  };
  if (text_of(text).unit == detail::window_unit::word) {
    return detail::for_each_stretch(text_of(text), [&](detail::word_starts starts, std::size_t length) {
      std::array<std::size_t, text_filter::most_at_once> room;
      for (const std::size_t first : sift_shingles(starts, length, room.data())) pass(words_at(starts, first, length));
    });
  }
  std::array<std::string_view, text_filter::most_at_once> batch;
  for (auto token = text.begin(); token != text.end();) {
    std::size_t count = 0;
    while (count < batch.size() && token != text.end()) batch[count++] = *token++;
    std::ranges::for_each(tokens_.keep_likely(std::span(batch).first(count), std::identity()), pass);
  }
}

std::span<std::size_t> token_sieve::sift_shingles(detail::word_starts starts, std::size_t length,
                                                  std::size_t* room) const {
  const std::size_t shingles = starts.size() - length;
  std::size_t* end = room;
  if (length <= anchor_words) {
    std::iota(room, end += shingles, std::size_t{0});
  } else {
    const std::size_t run = length - anchor_words + 1;  // So many shingles have the first anchor of the last of them.
    std::array<std::size_t, text_filter::most_at_once> firsts;
    std::size_t runs = 0;
    for (std::size_t first = 0; first < shingles; first += run) firsts[runs++] = first;
    const auto anchor_of = [&](std::size_t first) { return words_at(starts, first + run - 1, anchor_words); };
    for (const std::size_t first : anchors_.keep_likely(std::span(firsts).first(runs), anchor_of)) {
      for (std::size_t at = first; at < std::min(first + run, shingles); ++at) *end++ = at;
    }
  }
  return tokens_.keep_likely(std::span(room, end), [&](std::size_t first) { return words_at(starts, first, length); });
}

}  // namespace setjoin::common
