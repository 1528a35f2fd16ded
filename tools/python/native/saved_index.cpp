#include "saved_index.hpp"

#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace setjoin::python {
namespace {

using detail::token_type;

/// The bytes of the same index with its integers spelled out. They keep their ids, so nothing else is built again.
std::string with_integers_spelled(const detail::task_runner& runner, const detail::byte_source& file) {
  const token_type type = detail::read_token_type(file);
  detail::token_table<std::uint64_t> integers;
  detail::attachment_list attachments;
  const detail::core_pointer core =
      detail::read_index(runner, file, {type, integers.keys, integers.text, integers.slots, attachments});

  detail::token_table<std::string_view> strings;
  strings.make_room(integers.size());
  for (const std::uint64_t key : integers.keys) {
    const bool is_signed = type.kind == token_type::signed_integer;
    const std::string digits = is_signed ? std::to_string(static_cast<std::int64_t>(key)) : std::to_string(key);
    strings.intern(digits, decltype(strings)::hash_of(digits));
  }
  if (strings.size() != integers.size())
    throw std::runtime_error(std::string(file.name) + " is damaged: a token repeats");

  std::string bytes;
  detail::write_index(*core, {token_type{}, strings.keys, strings.text, strings.slots, attachments},
                      [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

}  // namespace

search_index<std::string> open_as_text(const std::filesystem::path& file, unsigned threads) {
  if (detail::index_access::token_type_of(file) == token_type{}) return search_index<std::string>::open(file, threads);
  const detail::team runner(threads);
  std::string bytes;
  detail::read_file(file.c_str(),
                    [&](const detail::byte_source& source) { bytes = with_integers_spelled(runner, source); });
  return detail::index_access::from_bytes<std::string>(bytes, runner);
}

}  // namespace setjoin::python
