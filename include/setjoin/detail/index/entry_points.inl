// The definitions of what entry_points.hpp declares.
#include "setjoin/detail/index/index_core.hpp"

#include <span>
#include <string>
#include <string_view>

#include "setjoin/detail/index/index_join.hpp"
#include "setjoin/detail/index/updates.hpp"
#include "setjoin/detail/storage/index_file.hpp"
#include "setjoin/detail/support/replacement_file.hpp"

namespace setjoin::detail {

SETJOIN_ENGINE void destroy_core(index_core* core) noexcept { delete core; }

SETJOIN_ENGINE core_pointer build_core(const task_runner& runner, numbered_side sets, std::size_t universe,
                                       path_form form) {
  core_pointer core(new index_core);
  if (sets.sets.empty() && form == path_form::lists) return core;
  drop_repeats(runner, sets, universe);
  append_segment(*core, make_segment(runner, {sets.sets, {}, universe}, form));
  core->next_position = sets.sets.size();
  return core;
}

SETJOIN_ENGINE core_pointer copy_core(const index_core* core) {
  core_pointer copy(new index_core);
  if (core != nullptr) static_cast<indexed_sets&>(*copy) = *core;
  return copy;
}

SETJOIN_ENGINE core_facts facts_of(const index_core& core) noexcept {
  core_facts facts{core.live_sets, core.next_position, 0, sizeof core + core.recent.size_in_bytes()};
  for (const live_segment& each : core.segments()) {
    facts.nodes += each.data->linear.node_count() + each.data->nodes.node_count();
    facts.bytes += each.data->size_in_bytes() + each.sizes.size_in_bytes();
  }
  return facts;
}

SETJOIN_ENGINE std::size_t insert_into(index_core& core, const task_runner& runner, set_view ids,
                                       std::size_t universe) {
  append_recent(core, ids, universe);
  try {
    index_recent_sets(core, runner, universe);
  } catch (...) {
    take_back_recent(core);
    throw;
  }
  return core.next_position - 1;
}

SETJOIN_ENGINE bool erase_from(index_core& core, std::size_t position) { return erase_set(core, position); }

SETJOIN_ENGINE bool is_live_in(const index_core& core, std::size_t position) noexcept {
  set_place place{};
  return core.locate(position, place);
}

SETJOIN_ENGINE core_pointer compacted(const index_core& core, const task_runner& runner, std::size_t universe,
                                      buffer<std::uint32_t>& kept_ids) {
  if (!is_worth_compacting(core)) return nullptr;
  core_pointer fresh(new index_core);
  compact(runner, core, universe, *fresh, kept_ids);
  return fresh;
}

SETJOIN_ENGINE void answer_query(const index_core& core, query_set set, const query_goal& asked,
                                 room_for<neighbor> room) {
  core.with_searcher([&](index_searcher& searcher) {
    match_list& matches = searcher.search(core, set, asked);
    if (matches.count() > 0) matches.finish(room(matches.count()));
  });
}

SETJOIN_ENGINE stats answer_queries(const index_core& core, index_request& call, const query_goal& asked,
                                    pair_output output) {
  return index_join(core, call, asked).run(output);
}

SETJOIN_ENGINE void write_index(const index_core& core, const saved_front<true>& front, byte_sink write) {
  write_arrays(core, front, write);
}

SETJOIN_ENGINE core_pointer read_index(const task_runner& runner, const byte_source& source,
                                       const saved_front<false>& front) {
  core_pointer core(new index_core);
  index_reader(source, front).read(runner, *core);
  return core;
}

SETJOIN_ENGINE token_type read_token_type(const byte_source& source) { return array_reader(source).type(); }

SETJOIN_ENGINE void replace_file(const path_char* path, function_ref<void(byte_sink)> produce) {
  replacement_file file(path);
  produce([&](std::string_view bytes) { file.write(bytes); });
  file.finish();
  file.put_in_place();
}

SETJOIN_ENGINE void read_file(const path_char* path, function_ref<void(const byte_source&)> consume) {
  system_file file;
  system_file::status status{};
  if (!file.open(path) || !file.get_status(status) || !system_file::is_regular(status)) throw_file_error("open ", path);
  const auto read = [&](std::uint64_t offset, std::span<char> out) {
    const bool is_filled = file.read(offset, out);
    if (!is_filled && errno != 0) throw_file_error("read ", path);
    return is_filled;
  };
  const std::string name = system_file::shown(path);
  consume({name, static_cast<std::uint64_t>(status.st_size), read});
}

}  // namespace setjoin::detail
