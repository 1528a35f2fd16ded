// The definitions of what entry_points.hpp declares.
#include "setjoin/detail/index/segmented_core.hpp"

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "setjoin/detail/storage/index_file.hpp"
#include "setjoin/detail/support/replacement_file.hpp"

namespace setjoin::detail {

SETJOIN_ENGINE void write_index(const index_core& core, const saved_front<true>& front, byte_sink write) {
  write_arrays(static_cast<const segmented_core&>(core).sets, front, write);
}

SETJOIN_ENGINE std::unique_ptr<index_core> read_index(const task_runner& runner, const byte_source& source,
                                                      const saved_front<false>& front) {
  auto core = std::make_unique<segmented_core>();
  index_reader(source, front).read(runner, core->sets);
  return core;
}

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
