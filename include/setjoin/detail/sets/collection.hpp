// What callers may pass as sets and collections, and the type in which their tokens are compared.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ranges>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace setjoin::detail {

template <class Sets>
concept collection =
    std::ranges::forward_range<Sets> && std::ranges::forward_range<std::ranges::range_reference_t<Sets>>;

template <collection Sets>
using set_of = std::ranges::range_reference_t<Sets>;

template <collection Sets>
using token_of = std::ranges::range_value_t<set_of<Sets>>;

/// A collection whose tokens stay where they are for as long as it does, so that they can be read twice, from any
/// thread, and referred to. Others, such as views that compute their sets, are read once by the calling thread.
template <class Sets>
concept stored_collection =
    collection<Sets> && std::is_lvalue_reference_v<std::ranges::range_reference_t<set_of<Sets>>> &&
    std::ranges::borrowed_range<set_of<Sets>> &&
    (std::ranges::contiguous_range<set_of<Sets>> || !std::ranges::view<std::remove_cvref_t<set_of<Sets>>>);

/// Set for `search_index`, `fvt` and `lfvt`.
template <class T>
inline constexpr bool is_index = false;

template <class T>
concept any_index = is_index<std::remove_cvref_t<T>>;

/// Set for `blocked`.
template <class T>
inline constexpr bool is_blocked = false;

/// Set for the library's own collections that compute their tokens.
template <class Sets>
inline constexpr bool is_shareable = false;

/// A collection that can be read twice, and from any thread.
template <class Sets>
concept shareable_collection = stored_collection<Sets> || is_shareable<std::remove_const_t<Sets>>;

template <class Token>
concept integer_token = std::integral<Token> && sizeof(Token) <= sizeof(std::uint64_t);

/// Compared by its characters, even if it is a pointer.
template <class Token>
concept text_token = std::same_as<Token, std::string> || std::same_as<Token, std::string_view> ||
                     std::same_as<Token, const char*> || std::same_as<Token, char*>;

template <class Token>
concept hashable_token =
    std::equality_comparable<Token> && std::copy_constructible<Token> && requires(const Token& token) {
      { std::hash<Token>{}(token) } -> std::convertible_to<std::size_t>;
    };

/// Any signed or unsigned 64-bit integer, so that -1 on one side is not 2^64 - 1 on the other.
struct mixed_integer {
  std::uint64_t bits;
  bool negative;

  template <integer_token Integer>
  explicit mixed_integer(Integer value)
      : bits(static_cast<std::uint64_t>(value)), negative(std::is_signed_v<Integer> && bits >> 63 != 0) {}

  friend bool operator==(const mixed_integer&, const mixed_integer&) = default;
};

template <class A, class B>
consteval auto pick_common_token() {
  if constexpr (integer_token<A> && integer_token<B>) {
    if constexpr (std::is_unsigned_v<A> && std::is_unsigned_v<B>) {
      return std::type_identity<std::uint64_t>{};
    } else if constexpr ((std::is_signed_v<A> || sizeof(A) < 8) && (std::is_signed_v<B> || sizeof(B) < 8)) {
      return std::type_identity<std::int64_t>{};
    } else {
      return std::type_identity<mixed_integer>{};
    }
  } else if constexpr (text_token<A> && text_token<B>) {
    return std::type_identity<std::string>{};
  } else if constexpr (requires { requires hashable_token<std::common_type_t<A, B>>; }) {
    return std::common_type<A, B>{};
  } else {
    return std::type_identity<void>{};
  }
}

/// A type that can own any token of A or B and keeps unequal ones apart; void if there is none.
template <class A, class B>
using common_token = typename decltype(pick_common_token<A, B>())::type;

/// True if R and S can be joined. If not, the one compile error that the caller should read.
template <class R, class S>
consteval bool check_collections() {
  constexpr bool are_collections = collection<R> && collection<S>;
  constexpr bool has_blocks = is_blocked<std::remove_cvref_t<R>> || is_blocked<std::remove_cvref_t<S>>;
  static_assert(
      !has_blocks,
      "setjoin: blocked serves only in join, self_join, best_matches, groups, representatives and one_to_one, "
      "and there for both collections or for neither");
  static_assert(are_collections || has_blocks,
                "setjoin: a collection must be a forward range of forward ranges of tokens, such as "
                "std::vector<std::vector<int>>");
  if constexpr (are_collections) {
    constexpr bool are_tokens = !std::is_void_v<common_token<token_of<R>, token_of<S>>>;
    static_assert(are_tokens,
                  "setjoin: tokens must be hashable and comparable: the tokens of R and S need a common, copyable "
                  "type with operator== and a specialisation of std::hash");
    return are_tokens;
  }
  return false;
}

}  // namespace setjoin::detail
