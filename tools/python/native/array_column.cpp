#include "array_column.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "array_view.hpp"
#include "gil.hpp"
#include "values.hpp"

namespace setjoin::python {
namespace {

namespace nb = nanobind;

integer_type integers_in_place(const array_view& lists) {
  if (!lists.is_list()) return {};
  const array_view& items = *lists.child;
  const bool is_plain = items.kind == layout::integer && items.word.bytes >= 4 && items.validity == nullptr;
  return is_plain && reinterpret_cast<std::uintptr_t>(items.words) % items.word.bytes == 0 ? items.word
                                                                                           : integer_type{};
}

template <class Integer>
std::span<const Integer> items_in(const array_view& lists) {
  return {static_cast<const Integer*>(lists.child->words) + lists.child->offset, lists.child->length};
}

/// False unless each fits in 31 bits. One sweep is several times as fast as the library's copy of each short set.
bool copy_narrowed(const task_runner& runner, std::span<const std::uint64_t> wide, std::uint32_t* narrow) {
  const chunking cut{wide.size(), divide_up(wide.size(), steps_per_task)};
  std::atomic<bool> fits = true;
  runner.for_each(cut.count, [&](std::size_t task, unsigned /*worker*/) {
    if (!fits) return;
    std::uint64_t bits = 0;
    for (std::size_t at = cut.first(task), end = cut.end(task); at < end; ++at) {
      bits |= wide[at];
      narrow[at] = static_cast<std::uint32_t>(wide[at]);
    }
    if (bits >> 31 != 0) fits = false;
  });
  return fits;
}

class array_column final : public column {
 public:
  /// `owner` keeps the chunks' data alive.
  array_column(std::string name, std::shared_ptr<void> owner) : column(std::move(name)), owner_(std::move(owner)) {}

  void add(array_view chunk) {
    if (chunk.length == 0) return;
    ends_.push_back(size() + chunk.length);
    chunks_.push_back(std::move(chunk));
  }

  [[nodiscard]] std::size_t size() const override { return ends_.empty() ? 0 : ends_.back(); }

  void visit(std::size_t row, cell_visitor& visitor) const override {
    const auto end = std::ranges::upper_bound(ends_, row);
    const array_view& chunk = chunks_[static_cast<std::size_t>(end - ends_.begin())];
    chunk.visit(row - (*end - chunk.length), visitor);
  }

  [[nodiscard]] integer_type stored_integers() const override {
    const integer_type first = chunks_.empty() ? integer_type{} : integers_in_place(chunks_.front());
    const auto is_alike = [&](const array_view& chunk) { return integers_in_place(chunk) == first; };
    return std::ranges::all_of(chunks_, is_alike) ? first : integer_type{};
  }

  bool view_narrow(const task_runner& runner, narrow_rows& out) const override {
    out.rows.reset(size());
    for (std::size_t at = 0; at < chunks_.size(); ++at) {
      const array_view& lists = chunks_[at];
      if (lists.child->word.bytes == 4) {
        view_chunk(at, items_in<std::uint32_t>(lists), 0, out.rows);
        continue;
      }
      const auto [first, end] = lists.used_items();
      const auto wide = items_in<std::uint64_t>(lists).subspan(first, end - first);
      buffer<std::uint32_t>& copy = out.copies.emplace_back(wide.size());
      if (!copy_narrowed(runner, wide, copy.data())) return false;
      view_chunk(at, copy.span(), first, out.rows);
    }
    return true;
  }

  [[nodiscard]] integer_rows<std::uint64_t> view_wide() const override {
    integer_rows<std::uint64_t> rows(size());
    for (std::size_t at = 0; at < chunks_.size(); ++at) view_chunk(at, items_in<std::uint64_t>(chunks_[at]), 0, rows);
    return rows;
  }

 private:
  /// `items` are the chunk's from `first_item` on.
  template <class Integer>
  void view_chunk(std::size_t chunk, std::span<const Integer> items, std::size_t first_item,
                  integer_rows<Integer>& rows) const {
    const array_view& lists = chunks_[chunk];
    std::size_t row = ends_[chunk] - lists.length;
    try {
      for (std::size_t at = 0; at < lists.length; ++at, ++row) {
        const auto [first, end] = lists.is_null(at) ? std::pair(first_item, first_item) : lists.items_of(at);
        if (first < first_item || end - first_item > items.size()) array_view::refuse();
        rows[row] = items.subspan(first - first_item, end - first);
      }
    } catch (const cell_error& error) {
      error.throw_at(row, name());
    }
  }

  std::shared_ptr<void> owner_;
  std::vector<array_view> chunks_;
  std::vector<std::size_t> ends_;
};

template <class Structure>
Structure& content_of(nb::handle capsule) {
  auto* const content = static_cast<Structure*>(PyCapsule_GetPointer(capsule.ptr(), Structure::capsule_name));
  if (content == nullptr) throw nb::python_error();
  if (content->release == nullptr) throw nb::value_error("the Arrow data has been read already; export it again");
  return *content;
}

struct arrow_data {
  arrow_owner<arrow_schema> type;
  std::deque<arrow_owner<arrow_array>> chunks;

  void read_array(const nb::object& capsules) {
    take_over<arrow_schema>(capsules[0], type);
    take_over<arrow_array>(capsules[1], chunks.emplace_back());
  }

  /// Without the GIL, which the threads that feed the stream may need.
  void read_stream(const nb::object& capsule) {
    arrow_stream taken = std::exchange(content_of<arrow_stream>(capsule), {});
    const released_gil released;
    arrow_owner<arrow_stream> stream;
    static_cast<arrow_stream&>(stream) = taken;
    const auto check = [&](int status) {
      if (status == 0) return;
      const char* const reason = stream.get_last_error(&stream);
      throw std::invalid_argument(std::string("the Arrow stream failed: ") + (reason != nullptr ? reason : "?"));
    };
    check(stream.get_schema(&stream, &type));
    do {
      check(stream.get_next(&stream, &chunks.emplace_back()));
    } while (chunks.back().release != nullptr);
    chunks.pop_back();
  }

 private:
  template <class Structure>
  static void take_over(nb::handle capsule, Structure& own) {
    own = std::exchange(content_of<Structure>(capsule), {});
  }
};

array_view view_of(const integer_array& array, layout kind) {
  const nb::dlpack::dtype type = array.dtype();
  if (type != nb::dtype<std::int32_t>() && type != nb::dtype<std::int64_t>()) {
    throw nb::type_error("a sparse matrix must have indices of type int32 or int64");
  }
  array_view view;
  view.kind = kind;
  view.word = {array.itemsize(), true};
  view.length = kind == layout::list ? std::max<std::size_t>(array.size(), 1) - 1 : array.size();
  view.words = array.data();
  return view;
}

}  // namespace

std::unique_ptr<column> column_of_arrow(nanobind::handle source, std::string name) {
  const auto data = std::make_shared<arrow_data>();
  if (nb::hasattr(source, "__arrow_c_stream__")) {
    data->read_stream(source.attr("__arrow_c_stream__")());
  } else {
    data->read_array(source.attr("__arrow_c_array__")());
  }
  if (std::string_view(data->type.format) == "+s") {
    throw nb::type_error((name + " has fields, as a table does; give one of them").c_str());
  }
  auto result = std::make_unique<array_column>(std::move(name), data);
  for (const arrow_array& chunk : data->chunks) {
    std::optional<array_view> view = array_view::of(data->type, chunk);
    if (!view) return nullptr;
    result->add(std::move(*view));
  }
  return result;
}

std::unique_ptr<column> column_of_offsets(const integer_array& offsets, const integer_array& items, std::string name) {
  array_view lists = view_of(offsets, layout::list);
  lists.child = std::make_unique<array_view>(view_of(items, layout::integer));
  auto result = std::make_unique<array_column>(
      std::move(name), std::make_shared<std::pair<integer_array, integer_array>>(offsets, items));
  result->add(std::move(lists));
  return result;
}

}  // namespace setjoin::python
