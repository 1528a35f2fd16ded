#include "arrow_export.hpp"

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <deque>
#include <memory>
#include <new>

#include "arrow_abi.hpp"

namespace setjoin::python {
namespace {

/// What a schema or an array refers to. Each has its own, since a consumer may keep a child and release the parent.
template <class Structure>
struct exported_parts {
  std::string name;
  buffer<std::uint64_t> words;
  std::array<const void*, 2> buffers{};
  std::deque<arrow_owner<Structure>> children;
  std::vector<Structure*> child_pointers;

  Structure& add_child() { return *child_pointers.emplace_back(&children.emplace_back()); }
};

template <class Parts, class Structure>
Parts& give_parts(Structure& owner) {
  auto* const parts = new Parts();
  owner.private_data = parts;
  owner.release = [](Structure* released) {
    delete static_cast<Parts*>(released->private_data);
    released->release = nullptr;
  };
  return *parts;
}

struct field {
  std::string name;
  const char* format;
};

struct stream_parts {
  std::vector<field> fields;
  arrow_owner<arrow_array> batch;
};

void fill_schema(arrow_schema& table, const std::vector<field>& fields) {
  constexpr std::int64_t nullable = 2;  // As the columns of other tables are, so that they can be put together.
  auto& parts = give_parts<exported_parts<arrow_schema>>(table);
  for (const field& each : fields) {
    arrow_schema& child = parts.add_child();
    child.name = (give_parts<exported_parts<arrow_schema>>(child).name = each.name).c_str();
    child.format = each.format;
    child.flags = nullable;
  }
  table.format = "+s";
  table.name = "";
  table.child_count = static_cast<std::int64_t>(fields.size());
  table.children = parts.child_pointers.data();
}

void fill_column(arrow_array& array, const number_array& numbers) {
  auto& parts = give_parts<exported_parts<arrow_array>>(array);
  parts.words.reset(numbers.size() + 1);  // So that even an empty one has an address.
  if (numbers.size() > 0) std::memcpy(parts.words.data(), numbers.data(), numbers.nbytes());
  parts.buffers[1] = parts.words.data();
  array.length = static_cast<std::int64_t>(numbers.size());
  array.buffer_count = 2;
  array.buffers = parts.buffers.data();
}

int get_schema(arrow_stream* stream, arrow_schema* out) try {
  arrow_owner<arrow_schema> table;
  fill_schema(table, static_cast<stream_parts*>(stream->private_data)->fields);
  *out = std::exchange<arrow_schema>(table, {});
  return 0;
} catch (const std::bad_alloc&) {
  return ENOMEM;
}

/// After the one batch it gives a released array, which is the end.
int get_next(arrow_stream* stream, arrow_array* out) {
  *out = std::exchange<arrow_array>(static_cast<stream_parts*>(stream->private_data)->batch, {});
  return 0;
}

}  // namespace

nanobind::capsule arrow_stream_of(const std::vector<std::pair<std::string, number_array>>& table) {
  auto stream = std::make_unique<arrow_owner<arrow_stream>>();
  auto& [fields, batch] = give_parts<stream_parts, arrow_stream>(*stream);
  auto& parts = give_parts<exported_parts<arrow_array>, arrow_array>(batch);
  for (const auto& [name, numbers] : table) {
    const bool is_real = numbers.dtype() == nanobind::dtype<double>();
    if ((!is_real && numbers.dtype() != nanobind::dtype<std::int64_t>()) || numbers.size() != table[0].second.size()) {
      throw nanobind::value_error("the columns must be arrays of int64 or float64, and of one length");
    }
    fields.push_back({name, is_real ? "g" : "l"});
    fill_column(parts.add_child(), numbers);
    batch.length = static_cast<std::int64_t>(numbers.size());
  }
  batch.buffer_count = 1;
  batch.buffers = parts.buffers.data();
  batch.child_count = static_cast<std::int64_t>(fields.size());
  batch.children = parts.child_pointers.data();

  stream->get_schema = get_schema;
  stream->get_next = get_next;
  stream->get_last_error = [](arrow_stream* /*stream*/) -> const char* { return nullptr; };
  return {stream.release(), arrow_stream::capsule_name,
          [](void* owner) noexcept { delete static_cast<arrow_owner<arrow_stream>*>(owner); }};
}

}  // namespace setjoin::python
