// From text to a set that stays text, by any rule. `tokenizer` makes the same sets as numbers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "setjoin/detail/text/arena.hpp"
#include "setjoin/detail/text/mixed_tokens.hpp"
#include "setjoin/detail/text/token_range.hpp"
#include "setjoin/detail/text/token_rule.hpp"
#include "setjoin/detail/text/words.hpp"

namespace setjoin::detail {

/// A set that comes from one text keeps that text's words once, however many tokens each is in. Any other is a list.
/// For one thread at a time.
class text_joiner {
 public:
  explicit text_joiner(fold_function fold) : words_(std::move(fold)) {}

  /// Adds the tokens of `text` by a rule that folds. False if it has none.
  bool add_folded(std::string_view text, const token_rule& rule) {
    list_window();
    const std::size_t listed_before = list_.size();
    const auto length = static_cast<std::uint32_t>(std::max<std::size_t>(rule.length, 1));
    if (rule.kind == token_kind::mixed) {
      for_each_field(copy_.with_ascii_spaces(text), [&](std::string_view term) {
        mixed_.for_each(words_.blanked(term), [&](std::string_view token) { list(token); });
      });
    } else if (rule.kind == token_kind::grams) {
      window_ = {words_.joined(text, length - 1), window_unit::character, length};
    } else {
      window_ = {words_.joined(text, 0), window_unit::word, length};
    }
    return !window_.bytes.empty() || list_.size() > listed_before;
  }

  /// Adds what stands between white space.
  void add_split(std::string_view text, token_kind kind) {
    list_window();
    if (kind == token_kind::split && !is_ascii(text)) text = copy_.with_ascii_spaces(text);
    window_ = {words_.joined_fields(text), window_unit::word};
  }

  void add_token(std::string_view token) {
    list_window();
    list(token);
  }

  /// The result refers to a copy in `kept`.
  token_range end_set(arena<char>& kept) {
    if (!list_.empty()) {
      list_window();
      window_ = {{list_.data(), list_.size()}};
    }
    windowed_text text = std::exchange(window_, {});
    text.bytes = {kept.keep(text.bytes).data(), text.bytes.size()};
    list_.clear();
    return token_range(text);
  }

 private:
  void list(std::string_view token) {
    list_.reserve(list_.size() + longest_varint + token.size());
    char* const start = write_varint(token.size(), list_.end());
    list_.truncate(start + token.copy(start, token.size()));
  }

  void list_window() {
    if (window_.bytes.empty()) return;
    for (const std::string_view token : token_range(std::exchange(window_, {}))) list(token);
  }

  word_finder words_;
  padded_text copy_;
  mixed_tokens mixed_;
  // The set so far: a list, and then a window on what `words_` has joined.
  buffer<char> list_;
  windowed_text window_;
};

}  // namespace setjoin::detail
