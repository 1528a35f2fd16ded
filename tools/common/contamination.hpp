// Finding the documents that some test question matches, one document at a time.
#pragma once

#include <setjoin/match.hpp>
#include <setjoin/similarity/any_policy.hpp>
#include <string>
#include <vector>

#include "common/record_sets.hpp"
#include "common/saved_index.hpp"
#include "common/token_sieve.hpp"

namespace setjoin::common {

/// A question is the measure's r, so with containment it matches the documents that contain it.
///
/// Nearly all of a document's tokens are in no question. Only those that pass a sieve are looked up.
class contamination_finder {
 public:
  /// `measure` is one of those that `parse_measure` gives.
  contamination_finder(text_sets questions, const any_policy& measure, unsigned threads);

  /// For each document that a question matches, as r, the best of those as s. Several threads may call it at once.
  [[nodiscard]] std::vector<match> find(text_sets documents) const;

 private:
  any_policy measure_;
  text_index index_;
  token_sieve sieve_;
};

/// Empty, or a remark on the questions that are shorter than one shingle, which no longer text can contain.
std::string doubt_of_short_questions(text_sets questions);

}  // namespace setjoin::common
