#include "input/observations.hpp"

#include <algorithm>

namespace setjoin::command {

void observations::add_bits(bit_count count) {
  if (!first_bits) first_bits = count;
  if (!other_bits && count.bits != first_bits->bits) other_bits = count;
}

void observations::add_name(const std::string& name) {
  if (names.size() < most_names && std::ranges::find(names, name) == names.end()) names.push_back(name);
}

void observations::append(const observations& later) {
  has_folded_text |= later.has_folded_text;
  has_unfolded_text |= later.has_unfolded_text;
  has_given_tokens |= later.has_given_tokens;

  if (samples.texts.empty()) samples.texts = later.samples.texts;
  if (samples.lists.empty()) samples.lists = later.samples.lists;
  for (std::size_t i = 0; i < marker_counts.size(); ++i) marker_counts[i] += later.marker_counts[i];

  if (later.first_bits) add_bits(*later.first_bits);
  if (later.other_bits) add_bits(*later.other_bits);

  if (swallowing_quote_line == 0) swallowing_quote_line = later.swallowing_quote_line;
  if (false_list_line == 0) false_list_line = later.false_list_line;

  if (lone_cr_line == 0) lone_cr_line = later.lone_cr_line;
  has_lf |= later.has_lf;
  bad_records += later.bad_records;
  if (first_bad.empty()) first_bad = later.first_bad;
  if (unread_array.empty()) unread_array = later.unread_array;
  for (const std::string& name : later.names) add_name(name);
  was_column_found.resize(std::max(was_column_found.size(), later.was_column_found.size()));
  for (std::size_t i = 0; i < later.was_column_found.size(); ++i) {
    if (later.was_column_found[i]) was_column_found[i] = true;
  }
  bare_arrays += later.bare_arrays;
}

}  // namespace setjoin::command
