// The questions about collections. They run without the GIL.
#pragma once

#include <cstddef>
#include <cstdint>

#include <optional>
#include <setjoin/options.hpp>
#include <setjoin/similarity/any_policy.hpp>

#include "pair_columns.hpp"
#include "read_sides.hpp"

namespace setjoin::python {

struct question {
  sides records;
  sides same;  ///< None, or as many columns for each side, with a row for each record.
  reading how;
  any_policy measure;
  bool idf = false;
  options engine;

  [[nodiscard]] pair_columns join(control& progress) const;
  [[nodiscard]] pair_columns best(std::size_t k, control& progress) const;
  [[nodiscard]] pair_columns one_to_one(control& progress) const;
  [[nodiscard]] buffer<std::int64_t> groups(std::optional<keep> order, control& progress) const;
  /// For each record of S, 1 if any of R matches it.
  [[nodiscard]] buffer<std::int64_t> matched(control& progress) const;
};

/// The engine's options, with its progress going to `progress`.
inline options reporting_to(control& progress, options engine) {
  engine.progress = [&progress](double share) {
    progress.report(share);
    return true;
  };
  return engine;
}

}  // namespace setjoin::python
