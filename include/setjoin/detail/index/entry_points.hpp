// The entry points of an index's core (see linkage.hpp), which knows tokens only by their ids.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "setjoin/detail/join/join_request.hpp"
#include "setjoin/detail/query/query.hpp"
#include "setjoin/detail/storage/file_types.hpp"
#include "setjoin/detail/support/linkage.hpp"

namespace setjoin::detail {

struct index_core;
SETJOIN_ENGINE void destroy_core(index_core* core) noexcept;

struct core_deleter {
  void operator()(index_core* core) const noexcept { destroy_core(core); }
};
using core_pointer = std::unique_ptr<index_core, core_deleter>;

struct core_facts {
  std::size_t live_sets = 0;
  std::size_t next_position = 0;
  std::size_t nodes = 0;
  std::size_t bytes = 0;
};

/// `sets` owns its ids, which are below `universe`.
SETJOIN_ENGINE core_pointer build_core(const task_runner& runner, numbered_side sets, std::size_t universe,
                                       path_form form);
/// Of null, an empty core.
SETJOIN_ENGINE core_pointer copy_core(const index_core* core);
SETJOIN_ENGINE core_facts facts_of(const index_core& core) noexcept;

/// Returns the set's position. If it throws, the core is as it was.
SETJOIN_ENGINE std::size_t insert_into(index_core& core, const task_runner& runner, set_view ids, std::size_t universe);
/// False if no live set has that position.
SETJOIN_ENGINE bool erase_from(index_core& core, std::size_t position);
SETJOIN_ENGINE bool is_live_in(const index_core& core, std::size_t position) noexcept;
/// Null while erased sets take little memory. Otherwise a core without them, whose id i is the old id `kept_ids[i]`.
SETJOIN_ENGINE core_pointer compacted(const index_core& core, const task_runner& runner, std::size_t universe,
                                      buffer<std::uint32_t>& kept_ids);

SETJOIN_ENGINE void answer_query(const index_core& core, query_set set, const query_goal& asked,
                                 room_for<neighbor> room);
/// Ranked answers need `output.sorted`.
SETJOIN_ENGINE stats answer_queries(const index_core& core, index_request& call, const query_goal& asked,
                                    pair_output output);

/// `write` gets the file's bytes, piece by piece.
SETJOIN_ENGINE void write_index(const index_core& core, const saved_front<true>& front, byte_sink write);
/// Throws std::runtime_error, with a message that starts with `source.name`, unless it holds such an index.
SETJOIN_ENGINE core_pointer read_index(const task_runner& runner, const byte_source& source,
                                       const saved_front<false>& front);
/// Reads only the header.
SETJOIN_ENGINE token_type read_token_type(const byte_source& source);

/// Replaces the file at `path`, in one step, by what `produce` writes. Both throw std::system_error if the system
/// fails.
SETJOIN_ENGINE void replace_file(const path_char* path, function_ref<void(byte_sink)> produce);
SETJOIN_ENGINE void read_file(const path_char* path, function_ref<void(const byte_source&)> consume);

}  // namespace setjoin::detail

#ifdef SETJOIN_DEFINES_ENGINE
#include "setjoin/detail/index/entry_points.inl"
#endif
