// From columns to the engine's dense ids, on all threads and without the GIL.
#pragma once

#include <span>

#include <setjoin/detail/sets/numbered_sets.hpp>
#include <setjoin/detail/support/task_runner.hpp>
#include <setjoin/detail/text/token_numbering.hpp>

#include "column.hpp"
#include "control.hpp"
#include "reading.hpp"

namespace setjoin::python {

/// The columns of R and of S. A self-join has none for S.
struct sides {
  columns r;
  columns s;
};

inline std::size_t row_count(const columns& side) { return side.empty() ? 0 : side.front()->size(); }

/// R's sets and then S's.
detail::numbered_tokens number_records(const detail::task_runner& runner, const sides& given, const reading& how,
                                       control& progress);

/// Both sides' sets, without the way back to their tokens. Lists of integers take the library's own shortcut, which
/// mostly leaves them where they lie.
class numbered_sides {
 public:
  numbered_sides(const detail::task_runner& runner, const sides& given, const reading& how, control& progress);

  std::span<const detail::set_view> r;
  std::span<const detail::set_view> s;
  std::size_t universe = 0;

 private:
  bool number_integers(const detail::task_runner& runner, const column& r_column, const column* s_column);

  narrow_rows r_rows_;
  narrow_rows s_rows_;
  detail::numbered_sets integers_;
  detail::numbered_tokens tokens_;
};

}  // namespace setjoin::python
