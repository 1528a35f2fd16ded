#include "object_column.hpp"

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

#include <setjoin/limits.hpp>

#include "gil.hpp"
#include "values.hpp"

namespace setjoin::python {
namespace {

namespace nb = nanobind;

std::string described_type(nb::handle object) {
  return std::string("an object of type ") + Py_TYPE(object.ptr())->tp_name;
}

bool is_bytes(nb::handle object) {
  return PyBytes_Check(object.ptr()) || PyByteArray_Check(object.ptr()) || PyMemoryView_Check(object.ptr());
}

template <class Visit>
void for_each_in(nb::handle iterable, Visit visit) {
  const nb::object items = python_result([&] { return PyObject_GetIter(iterable.ptr()); });
  for (nb::object item; (item = python_result([&] { return PyIter_Next(items.ptr()); })).is_valid();) visit(item);
}

class object_column final : public column {
 public:
  object_column(nb::handle rows, std::string name, nb::object converter)
      : column(std::move(name)), converter_(std::move(converter)) {
    try {
      for_each_in(rows, [&](nb::handle row) { add_row(row); });
    } catch (const cell_error& error) {
      error.throw_at(rows_.size(), this->name());
    }
    converter_.reset();
  }

  [[nodiscard]] std::size_t size() const override { return rows_.size(); }

  void visit(std::size_t row, cell_visitor& visitor) const override {
    const std::size_t first = row == 0 ? 0 : rows_[row - 1].end;
    if (!rows_[row].is_list) return visitor.single(values_[first]);
    for (std::size_t at = first; at < rows_[row].end; ++at) visitor.item(values_[at]);
  }

 private:
  struct stored_row {
    std::size_t end;  ///< Of its values.
    bool is_list;
  };

  void add_row(nb::handle row) {
    if (PyList_Check(row.ptr()) || PyTuple_Check(row.ptr()) || PyAnySet_Check(row.ptr())) return add_list(row);
    if (add_value(row)) return rows_.push_back({values_.size(), false});
    const nb::object plain = as_builtin(row, "record");
    if (add_value(plain)) return rows_.push_back({values_.size(), false});
    if (is_bytes(plain)) {
      throw cell_error(cell_error::kind::bad_type,
                       "is bytes; decode it to a string, or for packed bits give tokens='packed'");
    }
    if (nb::isinstance<nb::iterable>(plain)) return add_list(plain);
    throw cell_error(cell_error::kind::bad_type,
                     "is " + described_type(row) + "; give a list of strings or integers, or with tokens= a string");
  }

  void add_list(nb::handle items) {
    if (nb::len_hint(items) > max_set_size) {
      throw cell_error(cell_error::kind::bad_value,
                       "has more than " + std::to_string(max_set_size) + " tokens; split it");
    }
    for_each_in(items, [&](nb::handle item) {
      if (add_value(item) || add_value(as_builtin(item, "item"))) return;
      throw cell_error(cell_error::kind::bad_type, "holds " + described_type(item) +
                                                       ", but a token must be a string or an integer; " +
                                                       (is_bytes(item) ? "decode it" : "convert it with str()"));
    });
    rows_.push_back({values_.size(), true});
    count_work(1);
  }

  /// False if it is of no type that a `value` has.
  bool add_value(nb::handle given) {
    PyObject* const object = given.ptr();
    if (PyUnicode_Check(object)) {
      add_text(given);
    } else if (PyBool_Check(object)) {
      values_.push_back(object == Py_True);
    } else if (PyLong_Check(object)) {
      add_integer(given);
    } else if (PyFloat_Check(object)) {
      values_.push_back(PyFloat_AsDouble(object));
    } else if (given.is_none()) {
      values_.push_back({});
    } else {
      return false;
    }
    count_work(1);
    return true;
  }

  void add_text(nb::handle text) {
    Py_ssize_t size = 0;
    const char* const bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
    if (bytes == nullptr) {
      if (PyErr_ExceptionMatches(PyExc_UnicodeError) == 0) throw nb::python_error();
      PyErr_Clear();
      return add_text(call_with(converter_.attr("without_surrogates"), text));
    }
    const std::span<const char> copy = texts_.keep({bytes, static_cast<std::size_t>(size)});
    values_.push_back(std::string_view(copy.data(), copy.size()));
    count_work(copy.size() / 32);
  }

  /// One that 64 bits do not hold is its digits, which are the same token.
  void add_integer(nb::handle number) {
    int overflow = 0;
    const std::int64_t narrow = PyLong_AsLongLongAndOverflow(number.ptr(), &overflow);
    if (overflow == 0) return values_.push_back(narrow);
    const std::uint64_t wide = PyLong_AsUnsignedLongLong(number.ptr());
    if (PyErr_Occurred() == nullptr) return values_.push_back(wide);
    PyErr_Clear();
    add_text(python_result([&] { return PyNumber_ToBase(number.ptr(), 10); }));
  }

  nb::object as_builtin(nb::handle given, const char* role) {
    if (PyIndex_Check(given.ptr()) != 0 && PySequence_Check(given.ptr()) == 0) {
      if (PyObject* const number = PyNumber_Index(given.ptr())) return nb::steal(number);
      PyErr_Clear();
    }
    return call_with(converter_.attr(role), given);
  }

  /// Every few milliseconds, lets other threads run and sees to Ctrl-C.
  void count_work(std::size_t steps) {
    constexpr std::size_t steps_between_pauses = 1 << 18;
    steps_ += steps;
    if (steps_ < steps_between_pauses) return;
    steps_ = 0;
    {
      const released_gil pause;
    }
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }

  nb::object converter_;
  std::size_t steps_ = 0;
  buffer<stored_row> rows_;
  buffer<value> values_;
  arena<char> texts_;
};

}  // namespace

std::unique_ptr<column> column_of_objects(nanobind::handle rows, std::string name, nanobind::object converter) {
  return std::make_unique<object_column>(rows, std::move(name), std::move(converter));
}

}  // namespace setjoin::python
