// Texts as sets of tokens: the same ones that the setjoin command makes.
//
// A word is a run of letters and digits, in lower case. The library knows ASCII's; any other character counts as a
// letter and stays as it is, unless the caller passes a fold_function.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include <cstddef>

#include "setjoin/detail/text/token_sets.hpp"
#include "setjoin/join.hpp"

namespace setjoin::text {

/// Takes a text that is not all ASCII, and returns it in the form in which it is to be compared, with a space in place
/// of each character beyond ASCII that is no part of a word. Both are UTF-8. It is called on the calling thread only.
using fold_function = detail::fold_function;

/// A collection with one set for each text, in their order: it has size(), begin(), end() and [].
/// A set is a forward range of std::string_view, with the
/// tokens in the order of the text, repeats included.
///
/// It keeps its own copy of the words, which its copies share, and its tokens last until the last of those is gone.
using token_sets = detail::token_sets;

/// One such set, which keeps its own copy of the words.
using token_set = detail::token_set;

// Each function takes a range of texts and returns `token_sets`, or takes one text, such as a query, and returns its
// `token_set`. A text is anything that converts to std::string_view.

template <class Texts>
[[nodiscard]] detail::tokens_of_texts<Texts> words(Texts&& texts, const fold_function& fold = {}) {
  return {texts, {detail::token_kind::words}, fold};
}

/// Each `n` characters in a row of the words, which are joined by spaces, with n - 1 times # before and $ after.
/// Throws std::invalid_argument unless `n` is from 1 to 64.
template <class Texts>
[[nodiscard]] detail::tokens_of_texts<Texts> grams(Texts&& texts, std::size_t n, const fold_function& fold = {}) {
  return {texts, {detail::token_kind::grams, n}, fold};
}

/// Each `n` words in a row, joined by spaces. A text of fewer words is one shingle. Throws as `grams` does.
template <class Texts>
[[nodiscard]] detail::tokens_of_texts<Texts> shingles(Texts&& texts, std::size_t n, const fold_function& fold = {}) {
  return {texts, {detail::token_kind::shingles, n}, fold};
}

/// The tokens of the command's `match`, which suit names and titles best. Each piece between white space gives its runs
/// of letters and of digits, itself without its punctuation, and the 3-grams of that. The command also drops accents,
/// which here is for `fold` to do.
template <class Texts>
[[nodiscard]] detail::tokens_of_texts<Texts> mixed(Texts&& texts, const fold_function& fold = {}) {
  return {texts, {detail::token_kind::mixed}, fold};
}

}  // namespace setjoin::text

#include "setjoin/detail/support/restore_macros.inl"
