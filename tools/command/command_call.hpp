// A call of the command, checked and with every default filled in.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include <setjoin/mapreduce/options.hpp>

#include "common/measure.hpp"
#include "input/file_list.hpp"
#include "input/input_spec.hpp"
#include "output/row_writer.hpp"

namespace setjoin::command {

enum class subcommand { join, best, groups, match, dedupe, index, tokenize };

struct command_call {
  subcommand asked = subcommand::join;
  input_spec r;  ///< For the first of its files, like `s`.
  std::optional<input_spec> s;
  file_list r_files;
  file_list s_files;

  any_policy measure = jaccard{};
  bool scores_are_counts = false;
  bool idf = false;
  bool one_to_one = false;
  std::size_t k = 0;
  std::optional<keep> order;  ///< Without one, groups are chains.
  std::optional<std::size_t> memory;
  mapreduce::options engine;  ///< With no reducers, a plain join.

  std::string output_path;
  bool adds_to_output = false;  ///< To the index that is there.
  output_format format = output_format::tsv;
  std::string output_doubt;  ///< A note for the user, or empty.
  std::string dropped_path;  ///< Or empty.
  output_format dropped_format = output_format::tsv;
  bool count = false;
  bool unsorted = false;
  bool show = false;
  bool stats = false;
  bool quiet = false;
};

}  // namespace setjoin::command
