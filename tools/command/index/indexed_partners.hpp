#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "command_call.hpp"
#include "console.hpp"
#include "index/index_rule.hpp"

namespace setjoin::command {

/// A saved index that stands for S in `join` or `best`.
class indexed_partners {
 public:
  /// Opens the file of `call.s`. Throws usage_error for a question or an option that an index does not serve.
  indexed_partners(const command_call& call, const detail::task_runner& runner, const console& user);

  /// How R has to be read.
  const input_spec& r_spec() const { return r_spec_; }

  /// Takes R's sets, once they are read.
  void take_queries(const detail::task_runner& runner, text_sets r, const file_reading& how, const console& user);

  /// With no `take`, the pairs are only counted.
  stats join(const any_policy& measure, const options& given, const std::function<void(const match&)>& take) const;
  std::vector<match> best(const any_policy& measure, std::size_t k, const options& given, stats& ran) const;

  /// Every pair's `s` is below this.
  std::size_t positions() const { return index_.next_position(); }
  const detail::saved_records& records() const { return records_; }

  /// A line that shows what the index holds.
  std::string summary() const;

 private:
  std::string path_;
  saved_index index_;
  index_rule rule_;
  detail::saved_records records_;
  input_spec r_spec_;
  detail::numbered_side queries_;
};

}  // namespace setjoin::command
