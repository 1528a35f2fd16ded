// What an index's typed front and its core exchange to save and open it.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "setjoin/detail/query/token_table.hpp"
#include "setjoin/detail/sets/collection.hpp"
#include "setjoin/detail/support/function_ref.hpp"
#include "setjoin/detail/support/native_path.hpp"

namespace setjoin::detail {

inline constexpr std::string_view index_magic = "\x89SJX\r\n\x1a\n";  ///< How every index file starts.

using byte_sink = function_ref<void(std::string_view)>;

struct byte_source {
  std::string_view name;  ///< For messages.
  std::uint64_t size = 0;
  /// Fills a span from an offset, or returns false if the bytes end first. Several threads may call it at once.
  function_ref<bool(std::uint64_t, std::span<char>)> read;
};

/// As a file's header has it.
struct token_type {
  enum kinds : std::uint16_t { text = 1, unsigned_integer = 2, signed_integer = 3 };

  std::uint16_t kind = text;
  std::uint16_t bits = 0;

  template <class Token>
  static constexpr token_type of() noexcept {
    if constexpr (integer_token<Token>) {
      return {std::is_signed_v<Token> && !std::same_as<Token, char> ? signed_integer : unsigned_integer,
              8 * sizeof(Token)};
    }
    return {};
  }

  [[nodiscard]] std::string name() const {
    if (kind == text) return "strings";
    return (kind == signed_integer ? "signed " : "unsigned ") + std::to_string(bits) + "-bit integers";
  }

  friend bool operator==(const token_type&, const token_type&) = default;
};

/// Named strings of bytes, in the form that a file keeps: each name and each string after its length, in 8 bytes.
struct attachment_list {
  copyable_buffer<char> bytes;

  /// Calls `visit(name, value)` for each, and says whether the list is well formed.
  template <class Visit>
  bool for_each(Visit visit) const {
    std::string_view rest(bytes.data(), bytes.size());
    const auto take = [&](std::string_view& item) {
      if (rest.size() < 8) return false;
      const auto length = read_little_endian<std::uint64_t>(&rest.front());
      if (length > rest.size() - 8) return false;
      item = rest.substr(8, static_cast<std::size_t>(length));
      rest.remove_prefix(8 + item.size());
      return true;
    };
    for (std::string_view name, value; !rest.empty(); visit(name, value)) {
      if (!take(name) || !take(value)) return false;
    }
    return true;
  }

  [[nodiscard]] std::string_view get(std::string_view name) const noexcept {
    std::string_view found;
    for_each([&](std::string_view each, std::string_view value) { found = each == name ? value : found; });
    return found;
  }

  /// An empty value removes the name.
  void set(std::string_view name, std::string_view value) {
    copyable_buffer<char> changed;
    changed.reserve(bytes.size() - get(name).size() + 16 + name.size() + value.size());
    const auto put = [&](std::string_view each, std::string_view its_value) {
      for (const std::string_view item : {each, its_value}) {
        for (unsigned shift = 0; shift < 64; shift += 8)
          changed.push_back(static_cast<char>(std::uint64_t{item.size()} >> shift));
        changed.append(item);
      }
    };
    for_each([&](std::string_view each, std::string_view its_value) {
      if (each != name) put(each, its_value);
    });
    if (!value.empty()) put(name, value);
    bytes = std::move(changed);
  }
};

/// What a file keeps of an index's typed front.
template <bool IsConst>
struct saved_front {
  template <class T>
  using part = std::conditional_t<IsConst, const T&, T&>;

  token_type type;
  part<buffer<std::uint64_t>> keys;
  part<buffer<char>> text;
  part<id_slots> slots;
  part<attachment_list> attachments;
};

}  // namespace setjoin::detail
