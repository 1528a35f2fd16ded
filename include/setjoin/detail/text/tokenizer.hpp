// From text to the tokens of a set, by any rule.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "setjoin/detail/text/mixed_tokens.hpp"
#include "setjoin/detail/text/token_encoder.hpp"
#include "setjoin/detail/text/token_rule.hpp"
#include "setjoin/detail/text/words.hpp"

namespace setjoin::detail {

/// Adds tokens to the set that an encoder is making. For one thread at a time.
class tokenizer {
 public:
  /// `shingle_length` is that of the numbering which `out` belongs to.
  tokenizer(token_encoder& out, std::size_t shingle_length, fold_function fold)
      : out_(out), shingle_length_(shingle_length), words_(std::move(fold)) {}

  /// Adds the tokens of `text` by a rule that folds. False if it has none.
  bool add_folded(std::string_view text, const token_rule& rule) {
    const std::size_t before = out_.code_count();
    if (rule.kind == token_kind::words) {
      add_fields(words_.blanked(text));
    } else if (rule.kind == token_kind::shingles) {
      add_run(words_.blanked(text));
    } else if (rule.kind == token_kind::mixed) {
      // Folding makes spaces of dashes and apostrophes, so the text is cut at its own spaces first.
      for_each_field(copy_.with_ascii_spaces(text), [&](std::string_view term) {
        term = words_.blanked(term);
        out_.add_tokens(mixed_tokens::most_tokens(term), [&](auto add) { mixed_.for_each(term, add); });
      });
    } else {
      add_windows(
          {words_.joined(text, rule.length - 1), window_unit::character, static_cast<std::uint32_t>(rule.length)});
    }
    return out_.code_count() > before;
  }

  /// Among shingles, `set` must be of shingles of the same length, or else a list.
  void add_all(const token_range& set) {
    const windowed_text text = text_of(set);
    if (text.unit == window_unit::word && text.length == std::max<std::size_t>(shingle_length_, 1)) {
      shingle_length_ > 0 ? add_run(copy_.assign(text.bytes)) : add_fields(copy_.assign(text.bytes));
    } else if (shingle_length_ > 0) {
      for (const std::string_view token : set) add_token(token);
    } else {
      add_windows(text);
    }
  }

  /// Adds what stands between white space. Not among shingles.
  void add_split(std::string_view text, token_kind kind) {
    add_fields(kind == token_kind::split ? copy_.with_ascii_spaces(text) : copy_.assign(text));
  }

  /// Adds one token as it is. Among shingles, it equals the one that has the same text.
  void add_token(std::string_view token) {
    token = copy_.assign(token);
    if (shingle_length_ == 0) return out_.add_tokens(1, [&](auto add) { add(token); });
    out_.add_words(shingle_length_, [&](auto add) {
      for (std::size_t words = 1, space = 0; words < shingle_length_ && (space = token.find(' ')) < token.size();
           ++words) {
        add(token.substr(0, space));
        token.remove_prefix(space + 1);
      }
      add(token);
    });
    out_.end_run(shingle_length_);
  }

  /// The same as adding its digits.
  void add_number(std::uint64_t number) {
    shingle_length_ == 0 ? out_.add_numeral(number) : add_token(std::to_string(number));
  }

 private:
  static std::size_t most_fields(std::string_view text) noexcept { return text.size() / 2 + 1; }

  void add_windows(windowed_text padded) {
    out_.add_tokens(padded.bytes.size(), [&](auto add) {
      for (const std::string_view token : token_range(padded)) add(token);
    });
  }

  void add_run(std::string_view padded) {
    out_.add_words(most_fields(padded), [&](auto add) { for_each_field(padded, add); });
    out_.end_run(shingle_length_);
  }

  void add_fields(std::string_view padded) {
    out_.add_tokens(most_fields(padded), [&](auto add) { for_each_field(padded, add); });
  }

  token_encoder& out_;
  std::size_t shingle_length_;
  word_finder words_;
  mixed_tokens mixed_;
  padded_text copy_;
};

}  // namespace setjoin::detail
