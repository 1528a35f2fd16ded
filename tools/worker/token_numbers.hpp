// Numbers for the tokens of the records that a task holds, and of those that pass by.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <setjoin/detail/text/string_dictionary.hpp>
#include <setjoin/detail/text/words.hpp>
#include <string_view>

namespace setjoin::worker {

/// Nearly every look-up misses the caches, so tokens wait to be looked up together.
class token_numbers {
 public:
  using numbers = detail::buffer<std::uint32_t>;

  /// Appends a number for each of a record's tokens to `out`, now or by the next `flush`, and returns how many there
  /// are. `out` may be another only after a flush.
  std::size_t add(std::string_view tokens, numbers& out);
  void flush(numbers& out);

  /// Ends the held records, after a flush. A token that they lack only adds to a later record's size, so its number is
  /// unique only until `forget_lacking`, and memory does not grow with what passes.
  void close() { is_closed_ = true; }
  /// Call it between records. It does nothing while they are few.
  void forget_lacking(numbers& out);
  bool is_closed() const { return is_closed_; }

 private:
  detail::string_dictionary held_;
  detail::string_dictionary lacking_;
  bool is_closed_ = false;

  static constexpr std::size_t most_waiting = 64;
  std::array<detail::packed_string, most_waiting> waiting_;  ///< A long one refers to `text_`.
  std::size_t waiting_count_ = 0;
  detail::padded_text text_;
};

}  // namespace setjoin::worker
