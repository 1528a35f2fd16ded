// A set as one piece of text, from which its tokens are cut when they are asked for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string_view>

#include "setjoin/detail/support/varint.hpp"
#include "setjoin/detail/text/bytes.hpp"

namespace setjoin::detail {

enum class window_unit : std::uint8_t {
  character,
  word,    ///< The words have one space between them.
  listed,  ///< Tokens of any bytes, each after its size as a varint. They are shown one at a time.
};

/// Its tokens are each `length` units in a row; or all of them, if there are fewer.
struct windowed_text {
  std::string_view bytes;
  window_unit unit = window_unit::listed;
  std::uint32_t length = 1;
};

/// Shows the tokens of a windowed_text in turn.
class sliding_window {
 public:
  /// One that has passed the end.
  sliding_window() = default;

  explicit sliding_window(windowed_text text) noexcept
      : start_(text.bytes.data()), end_(start_), last_(start_ + text.bytes.size()), unit_(text.unit) {
    if (text.bytes.empty() || unit_ == window_unit::listed) {
      slide();
    } else {
      for (; text.length > 0 && end_ != last_; --text.length) end_ = end_of_unit(end_);
    }
  }

  [[nodiscard]] bool is_past_end() const noexcept { return start_ == nullptr; }
  [[nodiscard]] std::string_view shown() const noexcept { return {start_, end_}; }

  void slide() noexcept {
    if (end_ == last_) {
      start_ = nullptr;
    } else if (unit_ == window_unit::listed) {
      const auto size = static_cast<std::size_t>(read_varint(end_));
      start_ = end_;
      end_ += size;
    } else {
      start_ = end_of_unit(start_) + (unit_ == window_unit::word ? 1 : 0);
      end_ = end_of_unit(end_);
    }
  }

  friend bool operator==(const sliding_window& a, const sliding_window& b) noexcept { return a.start_ == b.start_; }

 private:
  /// `at` is the start of a unit, or the space before one.
  [[nodiscard]] const char* end_of_unit(const char* at) const noexcept {
    ++at;
    while (at != last_ && (unit_ == window_unit::word ? *at != ' ' : is_continuation(*at))) ++at;
    return at;
  }

  const char* start_ = nullptr;
  const char* end_ = nullptr;
  const char* last_ = nullptr;
  window_unit unit_ = window_unit::word;
};

/// The tokens of a windowed_text as a forward range of string_views. The text is padded, and is owned by someone else.
class token_range {
 public:
  class iterator {
   public:
    using iterator_concept = std::forward_iterator_tag;
    using iterator_category = std::input_iterator_tag;
    using value_type = std::string_view;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = std::string_view;

    iterator() = default;
    explicit iterator(windowed_text text) noexcept : window_(text) {}

    std::string_view operator*() const noexcept { return window_.shown(); }
    iterator& operator++() noexcept {
      window_.slide();
      return *this;
    }
    iterator operator++(int) noexcept {
      const iterator before = *this;
      window_.slide();
      return before;
    }
    friend bool operator==(const iterator&, const iterator&) = default;

   private:
    sliding_window window_;
  };

  token_range() = default;
  explicit token_range(windowed_text text) noexcept : text_(text) {}

  [[nodiscard]] iterator begin() const noexcept { return iterator(text_); }
  [[nodiscard]] iterator end() const noexcept { return {}; }
  [[nodiscard]] bool empty() const noexcept { return text_.bytes.empty(); }

  friend windowed_text text_of(const token_range& set) noexcept { return set.text_; }

 private:
  windowed_text text_;
};

}  // namespace setjoin::detail
