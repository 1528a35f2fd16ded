// Comparing only the sets that have the same key, such as records of one country.
#pragma once

#include "setjoin/detail/support/hide_macros.inl"

#include "setjoin/detail/sets/collection.hpp"

namespace setjoin {

/// A collection with a key for each of its sets. It takes a collection's place in `join`, `self_join`, `best_matches`,
/// `groups`, `representatives` and `one_to_one`, on both sides. Positions stay those of the collection, and `idf` is
/// still counted over all sets.
///
/// `keys` is a forward range of anything that could be a token. If it has not one for each set, the call throws
/// std::invalid_argument. `blocked{sets, keys}` refers to what has a name, and takes over a temporary.
template <class Sets, class Keys>
struct blocked {
  Sets sets;
  Keys keys;
};

template <class Sets, class Keys>
blocked(Sets&&, Keys&&) -> blocked<Sets, Keys>;

template <class Sets, class Keys>
inline constexpr bool detail::is_blocked<blocked<Sets, Keys>> = true;

}  // namespace setjoin

#include "setjoin/detail/support/restore_macros.inl"
