#include "common/contamination.hpp"

#include <algorithm>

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

}  // namespace

contamination_finder::contamination_finder(text_sets questions, const any_policy& measure, unsigned threads)
    : measure_(measure), index_(questions, threads), sieve_(questions) {}

std::vector<match> contamination_finder::find(text_sets documents) const {
  std::vector<match> found;
  std::vector<std::string_view> candidates;
  for (std::size_t at = 0; at < documents.size(); ++at) {
    sieve_.sift(documents[at], candidates);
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
