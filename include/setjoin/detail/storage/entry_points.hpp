// The entry points (see linkage.hpp) that save and open an index.
#pragma once

#include <memory>

#include "setjoin/detail/index/entry_points.hpp"
#include "setjoin/detail/storage/file_types.hpp"

namespace setjoin::detail {

/// True for a token that a file can hold. For any other, the one compile error that its user should read.
template <class Token>
consteval bool check_savable() {
  constexpr bool is_savable = integer_token<Token> || text_token<Token>;
  static_assert(is_savable, "setjoin: only an index of integers or of text can be saved and opened");
  return is_savable;
}

/// `write` gets the file's bytes, piece by piece.
SETJOIN_ENGINE void write_index(const index_core& core, const saved_front<true>& front, byte_sink write);

/// Throws std::runtime_error, with a message that starts with `source.name`, unless it holds such an index.
SETJOIN_ENGINE std::unique_ptr<index_core> read_index(const task_runner& runner, const byte_source& source,
                                                      const saved_front<false>& front);

/// Replaces the file at `path`, in one step, by what `produce` writes. Both throw std::system_error if the system
/// fails.
SETJOIN_ENGINE void replace_file(const path_char* path, function_ref<void(byte_sink)> produce);
SETJOIN_ENGINE void read_file(const path_char* path, function_ref<void(const byte_source&)> consume);

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/storage/entry_points.inl"
#endif
