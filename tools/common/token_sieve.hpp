// Finding the few tokens of a long text that may be among those of some short ones.
#pragma once

#include <cstddef>
#include <setjoin/detail/text/text_kernels.hpp>
#include <span>
#include <string_view>
#include <vector>

#include "common/record_sets.hpp"
#include "common/text_filter.hpp"

namespace setjoin::common {

/// An *anchor* is three words in a row. A shingle can be a known token only if its anchors are known, and three
/// five-word shingles in a row have one in common. So most of a text is ruled out by a test at every third word.
class token_sieve {
 public:
  explicit token_sieve(text_sets known);

  /// Leaves in `passed` all of the text's tokens that are known, and a few others. Some may be there twice.
  void sift(const token_range& text, std::vector<std::string_view>& passed) const;

 private:
  token_sieve(text_sets known, std::size_t tokens);

  /// The first word of each shingle that passes. `room` has a place for every shingle.
  std::span<std::size_t> sift_shingles(detail::word_starts starts, std::size_t length, std::size_t* room) const;

  text_filter tokens_;
  text_filter anchors_;
};

}  // namespace setjoin::common
