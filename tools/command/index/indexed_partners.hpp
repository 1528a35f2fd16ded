#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "command_call.hpp"
#include "common/questions.hpp"
#include "console.hpp"
#include "index/index_rule.hpp"

namespace setjoin::command {

/// A saved index that stands for S in `join` or `best`.
class indexed_partners {
 public:
  /// Opens the file of `call.s`. Throws usage_error for a question or an option that an index does not serve.
  indexed_partners(const command_call& call, const console& user);

  /// How R has to be read.
  const input_spec& r_spec() const { return r_spec_; }

  /// Notes what speaks against comparing R, as it was read, with the index.
  void note_mismatch(const file_reading& how, const console& user) const {
    rule_.note_mismatch(r_spec_, how, path_, user);
  }

  // As those of the question, whose R is spelled.
  stats join(const record_question& asked, const match_taker& take) const;
  std::vector<match> best(const record_question& asked, std::size_t k, stats& ran) const;

  const saved_records& records() const { return records_; }

  /// A line that shows what the index holds.
  std::string summary() const;

 private:
  std::string path_;
  text_index index_;
  index_rule rule_;
  saved_records records_;
  input_spec r_spec_;
};

}  // namespace setjoin::command
