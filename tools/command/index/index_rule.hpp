// How an index's first file was read, and so how the files that meet it must be.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "common/saved_records.hpp"

#include "common/saved_index.hpp"
#include "console.hpp"
#include "input/reader.hpp"

namespace setjoin::command {

class index_rule {
 public:
  index_rule(const input_spec& spec, const file_reading& how);
  explicit index_rule(const text_index& index);

  void attach_to(text_index& index) const;

  /// As --tokens spells it. Empty if the index's tokens were given as they are.
  const std::string& tokens() const { return cutting_.tokens; }

  // Both give `spec` with the rule, and throw usage_error for an option that conflicts with the index at `path`.
  input_spec for_queries(input_spec spec, const std::string& path) const;
  input_spec for_additions(input_spec spec, const std::string& path) const;

  /// Notes what speaks against comparing a file that was read so with the index.
  void note_mismatch(const input_spec& spec, const file_reading& how, const std::string& path,
                     const console& user) const;

  /// Whether both read a file alike.
  friend bool operator==(const index_rule& a, const index_rule& b) {
    const auto parts = [](const index_rule& of) {
      return std::tie(of.cutting_, of.has_columns_, of.merges_rows_, of.columns_, of.id_column_, of.file_options_);
    };
    return parts(a) == parts(b);
  }

 private:
  void refuse_conflicts(const input_spec& spec, const std::string& path) const;
  input_spec with_cutting(input_spec spec, const std::string& path) const;

  void apply_file_options(input_spec& spec) const;

  saved_rule cutting_;
  token_origin origin_;
  std::vector<std::string> file_options_;
  bool has_columns_ = false;
  bool merges_rows_ = false;
  std::vector<std::string> columns_;
  std::optional<std::string> id_column_;
};

}  // namespace setjoin::command
