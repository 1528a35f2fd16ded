#include "common/contamination.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <setjoin/detail/text/text_source.hpp>
#include <utility>

namespace setjoin::common {
namespace {

/// The measure with a document as its first set, as an index asks it.
struct document_first {
  const any_policy* measure;

  [[nodiscard]] bool accepts(std::size_t overlap, std::size_t document, std::size_t question) const {
    return measure->accepts(overlap, question, document);
  }
  [[nodiscard]] double score(std::size_t overlap, std::size_t document, std::size_t question) const {
    return measure->score(overlap, question, document);
  }
};

/// A token's two bits are in one word of the filter.
struct filter_place {
  std::size_t word;
  std::uint64_t bits;

  filter_place(std::uint64_t hash, std::size_t words)
      : word(static_cast<std::size_t>((hash >> 32) * words >> 32)),
        bits(std::uint64_t{1} << (hash >> 26 & 63) | std::uint64_t{1} << (hash >> 32 & 63)) {}
};

void drop_repeated(std::vector<std::string_view>& tokens) {
  std::ranges::sort(tokens);
  tokens.erase(std::unique(tokens.begin(), tokens.end()), tokens.end());
}

}  // namespace

contamination_finder::contamination_finder(text_sets questions, const any_policy& measure, unsigned threads)
    : measure_(measure), index_(questions, threads) {
  constexpr std::size_t tokens_per_word = 3;
  std::size_t tokens = 0;
  for (const token_range& question : questions) tokens += detail::text_hasher::likely_size(text_of(question));
  filter_.resize(tokens / tokens_per_word + 1);
  for (const token_range& question : questions) {
    detail::text_hasher::read(text_of(question), true, [&](detail::hashed_tokens read) {
      for (const std::uint64_t hash : read.hashes) {
        const filter_place place(hash, filter_.size());
        filter_[place.word] |= place.bits;
      }
    });
  }
}

void contamination_finder::find_candidates(const token_range& document, std::vector<std::string_view>& tokens) const {
  tokens.clear();
  std::size_t most = 1 << 16;
  detail::text_hasher::read(text_of(document), true, [&](detail::hashed_tokens read) {
    const std::span<const std::uint64_t> filter = filter_;
    for (std::size_t first = 0; first < read.hashes.size(); first += 64) {
      // With neither a branch nor a store, the filter's words are fetched side by side.
      std::uint64_t passed = 0;
      for (std::size_t i = std::min(read.hashes.size(), first + 64); i-- > first;) {
        const filter_place place(read.hashes[i], filter.size());
        passed = 2 * passed + ((place.bits & ~filter[place.word]) == 0 ? 1U : 0U);
      }
      for (; passed != 0; passed &= passed - 1)
        tokens.push_back(read.text(first + static_cast<std::size_t>(std::countr_zero(passed))));
    }
    if (tokens.size() < most) return;
    drop_repeated(tokens);
    most = std::max(most, 2 * tokens.size());
  });
}

std::vector<match> contamination_finder::find(text_sets documents) const {
  std::vector<match> found;
  std::vector<std::string_view> candidates;
  for (std::size_t at = 0; at < documents.size(); ++at) {
    find_candidates(documents[at], candidates);
    if (candidates.empty()) continue;
    // A document without its other tokens matches all that it did. To containment, those make no difference at all.
    std::vector<neighbor> best = measure_.symmetric() ? index_.top_k(candidates, measure_, 1)
                                                      : index_.top_k(candidates, document_first{&measure_}, 1);
    if (!best.empty() && measure_.symmetric()) best = index_.top_k(documents[at], measure_, 1);
    if (!best.empty()) found.push_back({at, best[0].s, best[0].overlap, best[0].score});
  }
  return found;
}

std::string doubt_of_short_questions(text_sets questions) {
  const auto is_short = [](const token_range& question) {
    const detail::windowed_text text = text_of(question);
    return text.unit == detail::window_unit::word && !question.empty() &&
           std::ranges::count(*question.begin(), ' ') + 1 < text.length;
  };
  const auto count = std::ranges::count_if(questions, is_short);
  if (count == 0) return "";
  return std::to_string(count) + " of its " + std::to_string(questions.size()) +
         (count == 1 ? " records is" : " records are") + " shorter than one shingle, so no longer text can contain " +
         (count == 1 ? "it" : "them") + "; use shorter shingles for those";
}

}  // namespace setjoin::common
