// A column of packed bits, which are read where they lie.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "column.hpp"

namespace setjoin::python {

using byte_matrix = nanobind::ndarray<const std::uint8_t, nanobind::ndim<2>, nanobind::c_contig, nanobind::device::cpu>;

class packed_column final : public column {
 public:
  packed_column(byte_matrix bytes, std::string name) : column(std::move(name)), bytes_(std::move(bytes)) {
    const packed_sets rows{std::span(bytes_.data(), bytes_.size()), bytes_.shape(1)};
    rows_.reserve(bytes_.shape(0));
    for (const packed_set row : rows) rows_.push_back(row);
    rows_.resize(bytes_.shape(0));  // For rows of no bytes.
  }

  [[nodiscard]] std::size_t size() const override { return rows_.size(); }

  void visit(std::size_t row, cell_visitor& visitor) const override {
    for (const std::uint32_t position : rows_[row]) visitor.item(std::int64_t{position});
  }

  [[nodiscard]] std::optional<std::span<const packed_set>> view_packed() const override { return rows_; }

 private:
  byte_matrix bytes_;
  std::vector<packed_set> rows_;
};

inline std::unique_ptr<column> column_of_packed(byte_matrix bytes, std::string name) {
  return std::make_unique<packed_column>(std::move(bytes), std::move(name));
}

}  // namespace setjoin::python
