#include "array_view.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "common/numbers.hpp"
#include "values.hpp"

namespace setjoin::python {
namespace {

struct known_format {
  std::string_view name;
  layout kind;
  integer_type word = {};
};

constexpr std::array known_formats{
    known_format{"n", layout::null},
    known_format{"b", layout::boolean},
    known_format{"c", layout::integer, {1, true}},
    known_format{"C", layout::integer, {1, false}},
    known_format{"s", layout::integer, {2, true}},
    known_format{"S", layout::integer, {2, false}},
    known_format{"i", layout::integer, {4, true}},
    known_format{"I", layout::integer, {4, false}},
    known_format{"l", layout::integer, {8, true}},
    known_format{"L", layout::integer, {8, false}},
    known_format{"f", layout::real, {4}},
    known_format{"g", layout::real, {8}},
    known_format{"u", layout::text, {4}},
    known_format{"U", layout::text, {8}},
    known_format{"vu", layout::text_view},
    known_format{"+l", layout::list, {4}},
    known_format{"+L", layout::list, {8}},
    known_format{"+vl", layout::list_view, {4}},
    known_format{"+vL", layout::list_view, {8}},
    known_format{"+w:", layout::fixed_list},
};

bool holds_lists(const array_view& array) { return array.is_list() || (array.child && holds_lists(*array.child)); }

/// Its metadata is a count, and then each key and each value after its length, all counts in 32 bits.
bool is_extension(const arrow_schema& type) {
  const char* next = type.metadata;
  const auto take_count = [&] {
    std::uint32_t count = 0;
    std::memcpy(&count, std::exchange(next, next + sizeof count), sizeof count);
    return count;
  };
  for (std::uint32_t left = next == nullptr ? 0 : 2 * take_count(); left > 0; --left) {
    const std::uint32_t size = take_count();
    if (std::string_view(std::exchange(next, next + size), size) == "ARROW:extension:name") return true;
  }
  return false;
}

}  // namespace

std::optional<array_view> array_view::of(const arrow_schema& type, const arrow_array& data) {
  const std::string_view format = type.format;
  const std::string_view name = format.starts_with("+w:") ? format.substr(0, 3) : format;
  const auto known = std::ranges::find(known_formats, name, &known_format::name);
  // An extension's integers stand for something else, such as a month or a boolean.
  if (known == known_formats.end() || (known->kind == layout::integer && is_extension(type))) return std::nullopt;

  array_view view;
  view.kind = type.dictionary != nullptr ? layout::dictionary : known->kind;
  view.word = known->word;
  view.list_size = parse_number<std::size_t>(format.substr(name.size())).value_or(0);
  view.offset = static_cast<std::size_t>(data.offset);
  view.length = static_cast<std::size_t>(data.length);
  const std::span<const void* const> buffers(data.buffers, static_cast<std::size_t>(data.buffer_count));
  if (!buffers.empty() && data.null_count != 0) view.validity = static_cast<const std::uint8_t*>(buffers[0]);
  if (buffers.size() > 1) {
    view.words = buffers[1];
    view.further_buffers = buffers.subspan(2);
  }
  if (!view.is_list() && view.kind != layout::dictionary) return view;

  auto child = view.is_list() ? of(*type.children[0], *data.children[0]) : of(*type.dictionary, *data.dictionary);
  if (!child || (view.is_list() && holds_lists(*child))) return std::nullopt;
  view.child = std::make_unique<array_view>(std::move(*child));
  return view;
}

void array_view::visit(std::size_t at, cell_visitor& visitor) const {
  if (is_null(at)) return;
  if (kind == layout::dictionary) return child->visit(index_at(at), visitor);
  if (!is_list()) return visitor.single(value_at(at));
  for (auto [item, end] = items_of(at); item < end; ++item) visitor.item(child->value_at(item));
}

std::pair<std::size_t, std::size_t> array_view::used_items() const noexcept {
  if (kind == layout::list_view) return {0, child->length};
  const auto start_of = [&](std::size_t at) {
    return kind == layout::list ? size_at(words, at) : (offset + at) * list_size;
  };
  const std::size_t end = std::min(start_of(length), child->length);
  return {std::min(start_of(0), end), end};
}

void array_view::refuse() {
  throw cell_error(cell_error::kind::bad_value,
                   "points outside its array, whose offsets are not valid; build it again");
}

value array_view::value_at(std::size_t at) const {
  if (is_null(at)) return {};
  switch (kind) {
    case layout::boolean:
      return bit(words, at);
    case layout::integer:
      return word.is_signed ? value(static_cast<std::int64_t>(integer_at(at))) : value(integer_at(at));
    case layout::real:
      return word.bytes == 4 ? widened(load<float>(words, at)) : load<double>(words, at);
    case layout::text:
      return text_at(at);
    case layout::text_view:
      return viewed_text_at(at);
    case layout::dictionary:
      return child->value_at(index_at(at));
    default:
      return {};
  }
}

/// With its sign extended.
std::uint64_t array_view::integer_at(std::size_t at) const noexcept {
  const std::uint64_t bits = word.bytes == 8   ? load<std::uint64_t>(words, at)
                             : word.bytes == 4 ? load<std::uint32_t>(words, at)
                             : word.bytes == 2 ? load<std::uint16_t>(words, at)
                                               : load<std::uint8_t>(words, at);
  const std::uint64_t sign = word.is_signed ? std::uint64_t{1} << (8 * word.bytes - 1) : 0;
  return (bits ^ sign) - sign;
}

std::size_t array_view::index_at(std::size_t at) const {
  const std::uint64_t index = integer_at(at);
  if (index >= child->length) refuse();
  return static_cast<std::size_t>(index);
}

std::string_view array_view::text_at(std::size_t at) const {
  const std::size_t first = size_at(words, at);
  const std::size_t end = size_at(words, at + 1);
  if (first > end || end > size_at(words, length)) refuse();
  return {static_cast<const char*>(further_buffers[0]) + first, end - first};
}

/// A short text follows its size. A long one lies in one of several buffers, whose sizes are in the last.
std::string_view array_view::viewed_text_at(std::size_t at) const {
  struct text_place {
    std::uint32_t size, prefix, buffer, start;
  };
  const auto place = load<text_place>(words, at);
  if (place.size <= sizeof place - sizeof place.size) {
    return {static_cast<const char*>(words) + (offset + at) * sizeof place + sizeof place.size, place.size};
  }
  const auto* const sizes = static_cast<const std::int64_t*>(further_buffers.back());
  if (place.buffer >= further_buffers.size() - 1 || std::int64_t{place.start} + place.size > sizes[place.buffer]) {
    refuse();
  }
  return {static_cast<const char*>(further_buffers[place.buffer]) + place.start, place.size};
}

}  // namespace setjoin::python
