// Finding the words of a text.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/text/bytes.hpp"
#include "setjoin/detail/text/spaces.hpp"
#include "setjoin/detail/text/text_kernels.hpp"

namespace setjoin::detail {

/// See text::fold_function.
using fold_function = std::function<std::string(std::string_view)>;

/// No word has either, so a gram that has one can only be the start or the end of a text.
inline constexpr char start_mark = '#';
inline constexpr char end_mark = '$';

/// Calls `visit(field)` for each stretch between ASCII white space of a text that a padding of spaces follows.
///
/// The spaces of many bytes are found at once, so that no field has to wait for the end of the one before.
template <class Visit>
SETJOIN_ALWAYS_INLINE void for_each_field(std::string_view text, Visit visit) {
  const char* start = nullptr;
  std::uint64_t is_open = 0;  // 1 if a field started in earlier bytes.
  for (std::size_t base = 0; base <= text.size(); base += padding_bytes) {
    const char* const bytes = text.data() + base;
    const std::uint64_t filled = ~bytes_where(bytes, [](char each) { return is_ascii_space(each); });
    const std::uint64_t follows_filled = filled << 1 | is_open;
    std::uint64_t starts = filled & ~follows_filled;
    std::uint64_t ends = ~filled & follows_filled;
    if (is_open != 0 && ends != 0) {
      visit(std::string_view(start, bytes + std::countr_zero(ends)));
      ends &= ends - 1;
    }
    for (; ends != 0; ends &= ends - 1, starts &= starts - 1) {
      visit(std::string_view(bytes + std::countr_zero(starts), bytes + std::countr_zero(ends)));
    }
    if (starts != 0) start = bytes + std::countr_zero(starts);
    is_open = filled >> (padding_bytes - 1);
  }
}

/// Holds a copy of one text at a time, with a padding of spaces.
class padded_text {
 public:
  std::string_view assign(std::string_view text) {
    bytes_.reset(text.size() + padding_bytes);
    std::memset(bytes_.data() + text.copy(bytes_.data(), text.size()), ' ', padding_bytes);
    return {bytes_.data(), text.size()};
  }

  /// As `assign`, with ASCII's spaces in place of all others.
  std::string_view with_ascii_spaces(std::string_view text) {
    const std::string_view copy = assign(text);
    if (is_ascii()) return copy;
    for (std::size_t at = ascii_length(text); at < text.size(); ++at) {
      if (!detail::is_ascii(text[at])) std::fill_n(data() + at, leading_space_size(text.substr(at)), ' ');
    }
    return copy;
  }

  /// Whole windows are tested, since a loop over the last few bytes would end at a point that cannot be predicted.
  [[nodiscard]] bool is_ascii() const noexcept {
    std::uint64_t any = 0;
    for (std::size_t base = 0; base + padding_bytes < bytes_.size(); base += padding_bytes) {
      SETJOIN_UNROLL(8)
      for (std::size_t at = 0; at < padding_bytes; at += 8) any |= load_bytes(bytes_.data() + base + at);
    }
    return (any & each_byte * 0x80) == 0;
  }

  [[nodiscard]] char* data() noexcept { return bytes_.data(); }

 private:
  buffer<char> bytes_;
};

/// A word is a run of ASCII letters and digits and of other characters than ASCII's, in the folded text. Each result
/// is padded, and lasts until the next call.
class word_finder {
 public:
  explicit word_finder(fold_function fold) : fold_(std::move(fold)) {}

  /// The folded text, with spaces in place of all but its words, for `for_each_field`.
  std::string_view blanked(std::string_view text) {
    text = blanked_.assign(text);
    if (fold_ && !blanked_.is_ascii()) text = blanked_.assign(fold_(text));
    for (std::size_t base = 0; base < text.size(); base += padding_bytes) {
      char* const bytes = blanked_.data() + base;
      for (std::size_t at = 0; at < padding_bytes; ++at) bytes[at] = as_in_word(bytes[at]);
    }
    return text;
  }

  /// The words with one space between, and so many marks at each end. Empty if there are none.
  std::string_view joined(std::string_view text, std::size_t marks) {
    const auto blank = kernels_->blank_all_but_words;
    return fold_ && !is_ascii(text) ? join(fold_(text), marks, blank) : join(text, marks, blank);
  }

  /// The same for what stands between ASCII white space, just as it is.
  std::string_view joined_fields(std::string_view text) {
    return join(text, 0, [](std::string_view bytes, char* out) {
      change_bytes(bytes, out, [](char byte) { return is_ascii_space(byte) ? ' ' : byte; });
    });
  }

 private:
  /// Copies what `blank` makes of the text, but no space that follows another.
  std::string_view join(std::string_view text, std::size_t marks, void (*blank)(std::string_view, char*)) {
    joined_.reset(text.size() + 1 + 2 * marks + padding_bytes);
    char* const first_word = std::fill_n(joined_.data(), marks, start_mark);
    char* end = first_word;
    constexpr std::size_t stretch = 16 * padding_bytes;
    std::array<char, stretch + padding_bytes> blanked;
    for (std::size_t base = 0; base <= text.size(); base += stretch) {
      const bool follows_word = base > 0 && blanked[stretch - 1] != ' ';
      std::size_t size = std::min(stretch, (text.size() - base) / padding_bytes * padding_bytes);
      if (size > 0) blank(text.substr(base, size), blanked.data());
      if (size < stretch) {
        std::array<char, padding_bytes> last;
        last.fill(' ');
        text.copy(last.data(), last.size(), base + size);
        blank({last.data(), last.size()}, &blanked[size]);
        size += padding_bytes;
      }
      end = kernels_->squeeze_spaces({blanked.data(), size}, follows_word, end);
    }
    if (end == first_word) return {};
    return {joined_.data(), std::fill_n(end - 1, marks, end_mark)};
  }

  const text_kernels* kernels_ = &text_kernels_for_cpu();
  fold_function fold_;
  padded_text blanked_;
  buffer<char> joined_;
};

}  // namespace setjoin::detail
