// A list of strings as an index file keeps it (docs/index.md): their number, where each ends, and their bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "common/borrowed.hpp"

namespace setjoin::common {

/// A view of such a list. It reads only the strings that are asked for, so it costs nothing to make.
///
/// It throws std::runtime_error where the bytes are no such list.
class saved_strings {
 public:
  static constexpr std::size_t word_bytes = 8;

  saved_strings() = default;

  /// No bytes are an empty list.
  explicit saved_strings(std::string_view bytes) {
    if (bytes.empty()) return;
    require(bytes.size() >= word_bytes && word_at(bytes, 0) < bytes.size() / word_bytes);
    ends_ = bytes.substr(word_bytes, static_cast<std::size_t>(word_at(bytes, 0)) * word_bytes);
    text_ = bytes.substr(word_bytes + ends_.size());
    require(start_of(size()) == text_.size());
  }

  [[nodiscard]] std::size_t size() const noexcept { return ends_.size() / word_bytes; }
  [[nodiscard]] bool empty() const noexcept { return ends_.empty(); }

  /// Empty past the list's end.
  std::string_view operator[](std::size_t i) const {
    if (i >= size()) return {};
    const std::uint64_t start = start_of(i);
    const std::uint64_t end = start_of(i + 1);
    require(start <= end && end <= text_.size());
    return text_.substr(static_cast<std::size_t>(start), static_cast<std::size_t>(end - start));
  }

 private:
  friend class growing_strings;

  saved_strings(std::string_view ends, std::string_view text) noexcept : ends_(ends), text_(text) {}

  static std::uint64_t word_at(std::string_view bytes, std::size_t i) noexcept {
    return load_bytes(&bytes[i * word_bytes]);
  }

  static void require(bool holds) {
    if (!holds) throw std::runtime_error("setjoin: the saved index is damaged: a list of strings is not valid");
  }

  [[nodiscard]] std::uint64_t start_of(std::size_t i) const noexcept { return i == 0 ? 0 : word_at(ends_, i - 1); }

  std::string_view ends_;
  std::string_view text_;
};

/// A list to add to.
class growing_strings {
 public:
  growing_strings() = default;
  explicit growing_strings(const saved_strings& first) : ends_(first.ends_), text_(first.text_) {}

  /// It lasts until the next `put`.
  [[nodiscard]] saved_strings view() const noexcept { return {ends_, text_}; }

  /// `i` is no less than the list's size. The strings before it that the list lacked are empty.
  void put(std::size_t i, std::string_view text) {
    while (view().size() < i) append_word(text_.size(), ends_);
    text_ += text;
    append_word(text_.size(), ends_);
  }

  /// What saved_strings reads.
  [[nodiscard]] std::string bytes() const {
    std::string all;
    if (ends_.empty()) return all;
    all.reserve(saved_strings::word_bytes + ends_.size() + text_.size());
    append_word(view().size(), all);
    all.append(ends_).append(text_);
    return all;
  }

 private:
  static void append_word(std::uint64_t word, std::string& out) {
    for (unsigned shift = 0; shift < 64; shift += 8) out.push_back(static_cast<char>(word >> shift));
  }

  std::string ends_;
  std::string text_;
};

}  // namespace setjoin::common
