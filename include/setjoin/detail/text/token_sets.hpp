// The collection that setjoin::text makes.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ranges>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "setjoin/detail/sets/collection.hpp"
#include "setjoin/detail/text/arena.hpp"
#include "setjoin/detail/text/number_texts.hpp"
#include "setjoin/detail/text/text_joiner.hpp"
#include "setjoin/detail/text/text_source.hpp"
#include "setjoin/detail/text/token_rule.hpp"

namespace setjoin::detail {

template <class Texts>
concept range_of_texts =
    std::ranges::input_range<Texts> && std::convertible_to<std::ranges::range_reference_t<Texts>, std::string_view>;

template <class Text>
concept single_text = std::convertible_to<Text&, std::string_view>;

/// See text::token_sets.
class token_sets {
 public:
  using value_type = token_range;

  token_sets() = default;

  template <class Texts>
  token_sets(Texts& texts, const token_rule& rule, const fold_function& fold) {
    static_assert(range_of_texts<Texts>,
                  "setjoin: the texts must be one string, or a range of strings such as std::vector<std::string>");
    if ((rule.kind == token_kind::grams || rule.kind == token_kind::shingles) &&
        (rule.length < 1 || rule.length > max_gram_length)) {
      throw std::invalid_argument("setjoin: the length of grams and shingles must be from 1 to 64");
    }
    if constexpr (range_of_texts<Texts>) {
      auto kept = std::make_shared<arena<char>>();
      text_joiner joiner(fold);
      for (auto&& text : texts) {
        joiner.add_folded(text, rule);
        sets_.push_back(joiner.end_set(*kept));
      }
      words_ = std::move(kept);
    }
  }

  [[nodiscard]] std::size_t size() const noexcept { return sets_.size(); }
  [[nodiscard]] bool empty() const noexcept { return sets_.empty(); }
  [[nodiscard]] const token_range* begin() const noexcept { return sets_.data(); }
  [[nodiscard]] const token_range* end() const noexcept { return sets_.data() + sets_.size(); }
  const token_range& operator[](std::size_t position) const noexcept { return sets_[position]; }

 private:
  std::shared_ptr<const void> words_;
  std::vector<token_range> sets_;
};

/// See text::token_set.
class token_set {
 public:
  token_set(std::string_view text, const token_rule& rule, const fold_function& fold) {
    const std::span<const std::string_view> texts(&text, 1);
    sets_ = token_sets(texts, rule, fold);
  }

  [[nodiscard]] token_range::iterator begin() const noexcept { return sets_.empty() ? end() : sets_[0].begin(); }
  [[nodiscard]] static token_range::iterator end() noexcept { return {}; }
  [[nodiscard]] bool empty() const noexcept { return begin() == end(); }

 private:
  token_sets sets_;
};

template <class Texts>
using tokens_of_texts = std::conditional_t<single_text<Texts>, token_set, token_sets>;

}  // namespace setjoin::detail
