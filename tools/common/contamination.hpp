// Finding the documents that some test question matches, one document at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <setjoin/match.hpp>
#include <setjoin/similarity/any_policy.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "common/record_sets.hpp"
#include "common/saved_index.hpp"

namespace setjoin::common {

/// A question is the measure's r, so with containment it matches the documents that contain it.
///
/// Nearly all of a document's tokens are in no question. A Bloom filter of their rolling hashes rules those out, and
/// only the others are looked up.
class contamination_finder {
 public:
  /// `measure` is one of those that `parse_measure` gives.
  contamination_finder(text_sets questions, const any_policy& measure, unsigned threads);

  /// For each document that a question matches, as r, the best of those as s. Several threads may call it at once.
  [[nodiscard]] std::vector<match> find(text_sets documents) const;

 private:
  void find_candidates(const token_range& document, std::vector<std::string_view>& tokens) const;

  any_policy measure_;
  text_index index_;
  std::vector<std::uint64_t> filter_;
};

/// Empty, or a remark on the questions that are shorter than one shingle, which no longer text can contain.
std::string doubt_of_short_questions(text_sets questions);

}  // namespace setjoin::common
