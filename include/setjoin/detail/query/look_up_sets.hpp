// From the caller's R to an index's ids, in the form that `index_request` describes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ranges>

#include "setjoin/detail/query/vocabulary.hpp"

namespace setjoin::detail {

inline std::uint32_t id_of_unknown(std::size_t universe, std::size_t number) {
  check_limit(universe + number + 1, max_elements, "distinct tokens");
  return static_cast<std::uint32_t>(universe + number);
}

/// Writes no more ids than the set has tokens, and returns their end. Most sets have at most one token that the index
/// lacks, and then none needs to be compared with another.
template <class Token, class Set>
std::uint32_t* write_ids(const vocabulary<Token>& tokens, set_view direct, Set& set, std::uint32_t* const first) {
  using given = std::ranges::range_value_t<Set>;
  const std::uint32_t first_unknown = id_of_unknown(tokens.table.size(), 0);
  std::uint32_t* next = first;
  std::size_t unknown = 0;
  tokens.prefetch_slots(set, direct);
  for (const given& token : set) {
    const std::uint32_t id = tokens.id_of(token, direct);
    unknown += id == no_id ? 1 : 0;
    *next++ = std::min(id, first_unknown);
  }
  if (unknown <= 1) return next;

  distinct_counter<common_token<given, Token>> distinct;
  next = first;
  for (const std::uint32_t* id = first; const given& token : set) {
    if (*id < first_unknown) {
      *next++ = *id;
    } else {
      distinct.add(as_key<common_token<given, Token>>(token));
    }
    ++id;
  }
  for (unknown = distinct.count(); unknown > 0;) *next++ = id_of_unknown(first_unknown, --unknown);
  return next;
}

template <class Token, class Sets>
numbered_side look_up_sets(const task_runner& runner, const vocabulary<Token>& tokens, Sets& sets) {
  if constexpr (shareable_collection<Sets>) {
    check_known_size(sets, max_sets, "sets in one collection");
    const stored_reader<Sets> reader(runner, std::addressof(sets));
    const auto direct = reader.tokens() > tokens.table.size() ? tokens.direct_ids() : buffer<std::uint32_t>();
    numbered_side side;
    side.own_ids.reset(reader.tokens());
    side.own_views.reset(reader.size());
    side.sets = side.own_views.span();
    reader.for_each_chunk([&](std::size_t chunk) {
      std::uint32_t* next = side.own_ids.data() + reader.tokens_before(chunk);
      reader.for_each_set(chunk, [&](std::size_t position, auto&& set) {
        side.own_views[position] = {next, write_ids(tokens, direct.span(), set, next)};
        next += side.own_views[position].size();
      });
    });
    return side;
  } else {
    return number_set_by_set(sets, [&](auto& set, buffer<std::uint32_t>& ids) {
      id_list known;
      std::size_t unknown = tokens.look_up(set, known);
      for (const std::uint32_t id : known.span()) ids.push_back(id);
      while (unknown > 0) ids.push_back(id_of_unknown(tokens.table.size(), --unknown));
    });
  }
}

}  // namespace setjoin::detail
