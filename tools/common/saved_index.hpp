// Opening and writing an index file, whatever its type of token.
#pragma once

#include <cstdint>
#include <filesystem>
#include <setjoin/search_index.hpp>
#include <string>
#include <string_view>

#include "common/borrowed.hpp"

namespace setjoin::common {

/// To the tools every token is text, and an integer is the token that its decimal digits are.
using text_index = search_index<std::string>;

/// The type of an index's tokens, as its file's header has it (docs/index-format.md).
class saved_token_type {
 public:
  /// Text.
  saved_token_type() = default;
  /// Text too for a file that is no index, so that opening it says what is wrong.
  explicit saved_token_type(const std::filesystem::path& file);

  /// Throws as search_index::open does.
  [[nodiscard]] text_index open(const std::filesystem::path& file, unsigned threads) const;

  /// Gives the bytes of a file with this type of token. Throws std::runtime_error for a token that is not of it.
  void write(const text_index& index, function_ref<void(std::string_view)> take) const;

 private:
  template <class Use>
  bool with_integer_type(Use use) const;

  std::uint64_t kind_and_bits_ = 0;
};

/// Whether the file starts as an index does.
bool starts_as_index(const std::filesystem::path& file);

}  // namespace setjoin::common
