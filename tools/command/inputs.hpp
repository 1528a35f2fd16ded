#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "command_call.hpp"
#include "console.hpp"
#include "index/indexed_partners.hpp"
#include "input/collection.hpp"
#include "input/original_text.hpp"

#include "shared.hpp"

namespace setjoin::command {

/// The records of a call's one or two files.
struct inputs {
  std::unique_ptr<set_store> store;  ///< What the sets refer to.
  std::optional<collection> r;
  file_reading r_reading;
  std::optional<collection> s;              ///< None in a self-join, or with an index.
  std::unique_ptr<indexed_partners> index;  ///< In place of S.
  std::vector<std::string> summaries;       ///< For each file, a line that shows what was read.
  std::optional<original_text> original;    ///< Of R, for `dedupe`.

  /// Where the second record of a pair is, unless that is in an index.
  const collection& partners() const { return s ? *s : *r; }
};

inputs read_inputs(const command_call& call, console& user);

}  // namespace setjoin::command
