// From columns to sets, on all threads and without the GIL.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "column.hpp"
#include "common/set_store.hpp"
#include "control.hpp"
#include "reading.hpp"

namespace setjoin::python {

/// The columns of R and of S. A self-join has none for S.
struct sides {
  columns r;
  columns s;
};

inline std::size_t row_count(const columns& side) { return side.empty() ? 0 : side.front()->size(); }

/// Both sides' sets. Unless they are to be spelled, lists of integers mostly stay where they lie.
class read_sides {
 public:
  read_sides(const task_runner& runner, const sides& given, const reading& how, set_form form, control& progress);

  record_sets r;
  record_sets s;

 private:
  bool view_in_place(const task_runner& runner, const column& r_column, const column* s_column);
  void encode(const task_runner& runner, const sides& given, const reading& how, control& progress);

  std::array<narrow_rows, 2> narrow_;
  std::array<integer_rows<std::uint64_t>, 2> wide_;
  std::optional<set_store> store_;
};

}  // namespace setjoin::python
