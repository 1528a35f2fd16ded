// The caller's data in a form that threads can read without the GIL.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "common/record_sets.hpp"
#include "shared.hpp"

namespace setjoin::python {

/// The first kind is a missing value.
using value = std::variant<std::monostate, std::string_view, std::int64_t, std::uint64_t, double, bool>;

/// A cell is one value, or a list of any number of items.
class cell_visitor {
 public:
  virtual void single(const value& cell) = 0;
  virtual void item(const value& each) = 0;

 protected:
  ~cell_visitor() = default;
};

struct integer_type {
  std::size_t bytes = 0;
  bool is_signed = false;

  friend bool operator==(const integer_type&, const integer_type&) = default;
};

template <class Integer>
using integer_rows = buffer<std::span<const Integer>>;

struct narrow_rows {
  integer_rows<std::uint32_t> rows;
  std::vector<buffer<std::uint32_t>> copies;  ///< What those point into, if the column's integers are wider.
};

/// It may own Python objects, so it is made and destroyed with the GIL held.
class column {
 public:
  /// `name` is what messages call it.
  explicit column(std::string name) : name_(std::move(name)) {}
  column(const column&) = delete;
  column& operator=(const column&) = delete;
  virtual ~column() = default;

  [[nodiscard]] const std::string& name() const noexcept { return name_; }
  [[nodiscard]] virtual std::size_t size() const = 0;
  virtual void visit(std::size_t row, cell_visitor& visitor) const = 0;

  /// Of no bytes, unless every row is a list of such integers that the engine can read where it lies.
  [[nodiscard]] virtual integer_type stored_integers() const { return {}; }

  /// Only for stored integers. False if they have 64 bits, and any is negative or needs more than 31.
  virtual bool view_narrow(const task_runner& /*runner*/, narrow_rows& /*out*/) const { return false; }

  /// Only for stored integers of 64 bits.
  [[nodiscard]] virtual integer_rows<std::uint64_t> view_wide() const { return {}; }

  /// Nothing, unless the rows are packed bits.
  [[nodiscard]] virtual std::optional<std::span<const packed_set>> view_packed() const { return {}; }

 private:
  std::string name_;
};

/// Columns of one length, whose cells together make a record. They belong to Python.
using columns = std::vector<const column*>;

}  // namespace setjoin::python
