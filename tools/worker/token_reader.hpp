#pragma once

#include <cstddef>
#include <cstdint>
#include <setjoin/detail/join/screen/token_interner.hpp>
#include <setjoin/detail/mapreduce/prefix/place.hpp>
#include <setjoin/detail/storage/portable_hash.hpp>
#include <setjoin/detail/text/words.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "records.hpp"

namespace setjoin::worker {

/// Depends on the id alone, so that a task which is run again sends each record where it went before.
inline detail::set_tag tag_of(const record& set, bool is_s) {
  return detail::set_tag::of(detail::xxh64::of(set.id, is_s ? 1 : 0), is_s);
}

/// Finds the distinct tokens of one record at a time.
class token_reader {
 public:
  /// Returns a hash for each, until the next call. Two may have the same.
  std::span<const std::uint64_t> read(const record& set) {
    constexpr std::size_t usual_token_bytes = 8;
    distinct_.clear();
    interner_.start(set.tokens.size() / usual_token_bytes);
    detail::for_each_field(text_.assign(set.tokens), [&](std::string_view token) {
      waiting_.add(detail::xxh64::of(token), token);
      if (waiting_.is_full()) take_waiting();
    });
    take_waiting();
    return interner_.hashes();
  }

  /// The last record, if it has any tokens, with each of them once and one space between.
  void format(std::string_view id, std::string& line) const {
    line.assign(id) += '\t';
    for (const std::string_view token : distinct_) line.append(token) += ' ';
    line.pop_back();
  }

  /// Of the tokens that `format` writes.
  [[nodiscard]] std::size_t distinct_bytes() const {
    std::size_t bytes = 0;
    for (const std::string_view token : distinct_) bytes += token.size() + 1;
    return bytes;
  }

 private:
  void take_waiting() {
    const detail::hashed_tokens tokens = waiting_.take();
    const std::uint32_t* const ids = interner_.add(tokens);
    for (std::size_t at = 0; at < tokens.hashes.size(); ++at) {
      if (ids[at] == distinct_.size()) distinct_.push_back(tokens.text(at));
    }
  }

  detail::padded_text text_;
  detail::token_interner interner_;
  detail::token_batch waiting_{};
  std::vector<std::string_view> distinct_;
};

}  // namespace setjoin::worker
