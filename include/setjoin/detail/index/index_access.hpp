// What joins, tools and tests need of a `search_index`, beyond its public members.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include "setjoin/detail/index/typed_index.hpp"

namespace setjoin {

template <class Token>
class search_index;

namespace detail {

template <class T>
inline constexpr bool is_search_index = false;
template <class Token>
inline constexpr bool is_search_index<search_index<Token>> = true;

template <class T>
concept any_search_index = is_search_index<std::remove_cvref_t<T>>;

struct index_access {
  /// `how` holds whether the answer is ranked, and k.
  template <class R, class Token, class Policy, class... How>
  static stats join(const task_runner& runner, R& r, const search_index<Token>& s, const Policy& policy,
                    const options& given, pair_output output, How... how) {
    if constexpr (check_call<R, collection_of<Token>, Policy>() && check_policy<Policy>()) {
      query_goal asked{policy_ref(policy), how...};
      asked.kernels = given.isa;
      return s.index_.ask_all(runner, r, asked, given, output);
    }
    return {};
  }

  template <class Token>
  static void write(const search_index<Token>& index, byte_sink sink) {
    if constexpr (check_savable<Token>()) {
      const core_pointer& core = index.index_.core;
      write_index(core ? *core : *copy_core(nullptr), front_of<true, Token>(index), sink);
    }
  }

  /// `index` is empty, and must be dropped if this throws.
  template <class Token>
  static void read(search_index<Token>& index, const task_runner& runner, const byte_source& source) {
    if constexpr (check_savable<Token>()) index.index_.core = read_index(runner, source, front_of<false, Token>(index));
  }

  /// What `save` would write.
  template <class Token>
  static std::string to_bytes(const search_index<Token>& index) {
    std::string bytes;
    write(index, [&](std::string_view piece) { bytes += piece; });
    return bytes;
  }

  /// As `open`, for a file in memory.
  template <class Token>
  static search_index<Token> from_bytes(std::string_view bytes, const task_runner& runner = {}) {
    const auto copy = [&](std::uint64_t offset, std::span<char> out) {
      if (offset + out.size() > bytes.size()) return false;
      std::copy_n(bytes.data() + offset, out.size(), out.data());
      return true;
    };
    search_index<Token> index;
    read(index, runner, {"the saved index", bytes.size(), copy});
    return index;
  }

  /// Tells which `search_index` can open a file. It throws as `open` does.
  template <class Path>
  static token_type token_type_of(const Path& path) {
    token_type type;
    read_file(native_path(path).c_str(), [&](const byte_source& source) { type = read_token_type(source); });
    return type;
  }

 private:
  template <class Token>
  static consteval bool check_savable() {
    constexpr bool is_savable = integer_token<Token> || text_token<Token>;
    static_assert(is_savable, "setjoin: only an index of integers or of text can be saved and opened");
    return is_savable;
  }

  template <bool IsConst, class Token, class Index>
  static saved_front<IsConst> front_of(Index& index) noexcept {
    auto& table = index.index_.tokens.table;
    return {token_type::of<Token>(), table.keys, table.text, table.slots, index.attachments_};
  }
};

}  // namespace detail
}  // namespace setjoin
