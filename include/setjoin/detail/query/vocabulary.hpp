// From the caller's sets to an index's ids: all of an index that depends on the type of its tokens.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <stdexcept>
#include <string_view>
#include <type_traits>

#include "setjoin/detail/query/distinct_counter.hpp"
#include "setjoin/detail/query/small_list.hpp"
#include "setjoin/detail/query/token_table.hpp"
#include "setjoin/detail/sets/number_tokens.hpp"

namespace setjoin::detail {

using id_list = small_list<std::uint32_t, 256>;

/// `number(set, ids)` appends a set's ids.
template <class Sets, class Number>
numbered_side number_set_by_set(Sets& sets, Number number) {
  check_known_size(sets, max_sets, "sets in one collection");
  numbered_side side;
  buffer<std::size_t> starts(1, 0);
  for (auto&& set : sets) {
    check_limit(starts.size(), max_sets, "sets in one collection");
    number(set, side.own_ids);
    starts.push_back(side.own_ids.size());
  }
  side.tokens = side.own_ids.size();
  side.own_views.reset(starts.size() - 1);
  for (std::size_t i = 0; i < side.own_views.size(); ++i) {
    side.own_views[i] = {side.own_ids.data() + starts[i], starts[i + 1] - starts[i]};
  }
  side.sets = side.own_views.span();
  return side;
}

/// Every function throws std::length_error past the library's limits, and those that add tokens throw
/// std::invalid_argument for an integer that Token cannot hold.
template <class Token>
class vocabulary {
 public:
  using key = std::conditional_t<text_token<Token>, std::string_view,
                                 std::conditional_t<integer_token<Token>, std::uint64_t, Token>>;

  token_table<key> table;

  [[nodiscard]] std::size_t size() const noexcept { return table.size(); }
  [[nodiscard]] std::size_t size_in_bytes() const noexcept { return table.size_in_bytes() + direct_.size_in_bytes(); }

  /// Speeds up `look_up`. No token may be added afterwards.
  void tabulate_small_integers() { static_cast<buffer<std::uint32_t>&>(direct_) = direct_ids(); }

  /// For an empty vocabulary: takes `convert(token)` for each token of `other`, with the same id.
  template <class Other, class Convert>
  void add_converted(const vocabulary<Other>& other, Convert& convert) {
    table.make_room(other.size());
    for (std::size_t id = 0; id < other.size(); ++id) {
      const auto token =
          convert(static_cast<std::conditional_t<text_token<Other>, std::string_view, Other>>(other.table[id]));
      const key& known_as = checked_key_of(token);
      if (table.intern(known_as, table.hash_of(known_as)) != id)
        throw std::invalid_argument("setjoin: two tokens became one");
    }
  }

  /// The id of each integer, for faster look-ups until a token is added. Empty unless the tokens are small integers.
  [[nodiscard]] buffer<std::uint32_t> direct_ids() const {
    buffer<std::uint32_t> direct;
    if constexpr (integer_token<Token>) {
      constexpr std::size_t most_per_token = 8;
      std::uint64_t largest = 0;
      for (const std::uint64_t token : table.keys) largest = std::max(largest, token);
      if (largest / most_per_token >= table.size()) return direct;
      direct.assign(static_cast<std::size_t>(largest) + 1, no_id);
      for (std::uint32_t id = 0; id < table.size(); ++id) direct[static_cast<std::size_t>(table[id])] = id;
    }
    return direct;
  }

  /// Appends the ids of the set's known tokens to `ids`, repeats included, and returns the number of its other tokens.
  template <class Set>
  std::size_t look_up(Set& set, id_list& ids) const {
    const set_view direct = direct_.span();
    using given = std::ranges::range_value_t<Set>;
    using common = common_token<given, Token>;
    check_known_size(set, max_set_size, "tokens in one set");
    if constexpr (is_array_of_integers<Set>) {
      if (const std::optional<std::size_t> unknown =
              look_up_integers<given>({std::ranges::data(set), std::ranges::size(set)}, direct, ids))
        return *unknown;
    }
    distinct_counter<common> unknown;
    std::size_t count = 0;
    for (auto&& token : set) {
      check_limit(++count, max_set_size, "tokens in one set");
      const given& value = token;
      const std::uint32_t id = id_of(value, direct);
      if constexpr (!is_array_of_integers<Set>) ids.push_back_if(id != no_id, id);
      if (id == no_id) unknown.add(as_key<common>(value));
    }
    return unknown.count();
  }

  /// Appends the ids of the set's tokens to `ids`, and adds those that are new.
  template <class Set>
  void add_set(Set& set, buffer<std::uint32_t>& ids) {
    check_known_size(set, max_set_size, "tokens in one set");
    std::size_t count = 0;
    for (auto&& token : set) {
      check_limit(++count, max_set_size, "tokens in one set");
      const std::ranges::range_value_t<Set>& value = token;
      const key& known_as = checked_key_of(value);
      ids.push_back(table.intern(known_as, table.hash_of(known_as)));
    }
  }

  /// The ids do not depend on the number of threads.
  template <class Sets>
  numbered_side add_sets(const task_runner& runner, Sets& sets) {
    if constexpr (stored_collection<Sets> || (shareable_collection<Sets> && text_token<Token>)) {
      check_known_size(sets, max_sets, "sets in one collection");
      return add_in_rounds(runner, stored_reader<Sets>(runner, std::addressof(sets)));
    } else {
      return number_set_by_set(sets, [&](auto& set, buffer<std::uint32_t>& ids) { add_set(set, ids); });
    }
  }

  template <class Set>
  SETJOIN_ALWAYS_INLINE void prefetch_slots([[maybe_unused]] Set& set, [[maybe_unused]] set_view direct) const {
    if constexpr (is_array_of_integers<Set>) {
      if (!direct.empty()) return;
      for (const auto value : set) table.prefetch_slot(table.hash_of(key_of(value)));
    }
  }

  /// `no_id` for a token that the index lacks.
  template <class Given>
  [[nodiscard]] std::uint32_t id_of(const Given& token, set_view direct = {}) const {
    return fits<Token>(token) ? find(key_of(token), direct) : no_id;
  }

 private:
  template <class Set>
  static constexpr bool is_array_of_integers = std::ranges::contiguous_range<Set> && std::ranges::sized_range<Set> &&
                                               integer_token<std::ranges::range_value_t<Set>> && integer_token<Token>;

  /// As `look_up`, with no branch to mispredict, so that the cache misses overlap. It cannot count the unknown tokens
  /// if they may repeat, and then returns nothing.
  template <class Given>
  std::optional<std::size_t> look_up_integers(std::span<const Given> set, set_view direct, id_list& ids) const {
    prefetch_slots(set, direct);
    std::size_t unknown = 0;
    std::size_t rises = 0;
    for (std::size_t i = 0; i < set.size(); ++i) {
      const std::uint32_t id = id_of(set[i], direct);
      ids.push_back_if(id != no_id, id);
      unknown += id == no_id ? 1 : 0;
      rises += set[i - (i > 0 ? 1 : 0)] < set[i] ? 1U : 0U;
    }
    return unknown <= 1 || rises + 1 == set.size() ? std::optional(unknown) : std::nullopt;
  }

  [[nodiscard]] std::uint32_t find(const key& token, [[maybe_unused]] set_view direct) const {
    if constexpr (integer_token<Token>) {
      if (!direct.empty()) return token < direct.size() ? direct[static_cast<std::size_t>(token)] : no_id;
    }
    return table.find(token);
  }

  template <class Given>
  static decltype(auto) key_of(const Given& token) {
    if constexpr (std::same_as<Token, char>) {  // Whether it has a sign depends on the CPU.
      return std::uint64_t{static_cast<unsigned char>(token)};
    } else if constexpr (integer_token<Token>) {
      return static_cast<std::uint64_t>(static_cast<Token>(token));
    } else {
      return as_key<key>(token);
    }
  }

  template <class Given>
  static decltype(auto) checked_key_of(const Given& token) {
    if (!fits<Token>(token)) {
      throw std::invalid_argument("setjoin: a token is out of the range of the index's token type");
    }
    return key_of(token);
  }

  /// In each round all threads look tokens up, and then one adds those that were not found.
  template <class Sets>
  numbered_side add_in_rounds(const task_runner& runner, const stored_reader<Sets>& reader) {
    using held = std::conditional_t<text_token<Token>, std::string_view, borrowed_token<token_of<Sets>>>;
    struct new_token {
      held token;
      std::uint64_t hash;
      std::uint32_t* id;
    };
    constexpr std::size_t ahead = 8;
    const std::size_t most_chunks = 64 * std::size_t{runner.size()};
    numbered_side side = reader.blank_side();
    auto missing = object_array<buffer<new_token>>::of(std::min(most_chunks, reader.chunk_count()));
    for (std::size_t first = 0, count = 0; first < reader.chunk_count(); first += count) {
      count = std::min({first / 2 + 1, most_chunks, reader.chunk_count() - first});
      const bool is_small = reader.tokens_before(first + count) - reader.tokens_before(first) < steps_per_task / 4;
      (is_small ? task_runner() : runner).for_each(count, [&](std::size_t task, unsigned /*worker*/) {
        std::uint32_t* id = side.own_ids.data() + reader.tokens_before(first + task);
        missing[task].clear();
        reader.for_each_token(first + task, [&](const token_of<Sets>& token) {
          const key& known_as = checked_key_of(token);
          const std::uint64_t hash = table.hash_of(known_as);
          *id = table.find(known_as, hash);
          if (*id == no_id) missing[task].push_back({held(token), hash, id});
          ++id;
        });
      });
      for (std::size_t task = 0; task < count; ++task) {
        const buffer<new_token>& tokens = missing[task];
        for (std::size_t i = 0; i < tokens.size(); ++i) {
          table.prefetch_slot(tokens[std::min(i + ahead, tokens.size() - 1)].hash);
          if constexpr (text_token<Token>) {
            *tokens[i].id = table.intern(tokens[i].token, tokens[i].hash);
          } else {
            *tokens[i].id = table.intern(key_of(*tokens[i].token.token), tokens[i].hash);
          }
        }
      }
    }
    return side;
  }

  copyable_buffer<std::uint32_t> direct_;
};

}  // namespace setjoin::detail
