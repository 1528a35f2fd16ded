// Reading a file a second time, to copy some of its rows as they are.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "input/input_spec.hpp"
#include "input/source.hpp"

namespace setjoin::command {

class original_text {
 public:
  using row_test = std::function<bool(std::size_t row)>;
  using text_taker = std::function<void(std::string_view)>;

  /// Before the first reading of `file`. If it cannot be read again, its bytes are held from here on, still packed.
  /// `spec` must outlive this.
  original_text(input_file& file, const input_spec& spec);

  /// The first reading tells the format, and then the line on which each row starts.
  void set_layout(input_format format, std::size_t wrapper_bytes);
  void add_rows(const std::vector<std::uint64_t>& first_lines);

  /// Gives all of the text, in UTF-8 and cut between characters, but for the rows that are not kept. The byte-order
  /// mark at its start stays only in a file that was UTF-8.
  void copy(const row_test& is_kept, const text_taker& take) const;

 private:
  void copy_lines(source text, const row_test& is_kept, const text_taker& take) const;

  const input_spec& spec_;
  std::function<source()> bytes_again_;
  input_format format_ = input_format::lines;
  std::size_t wrapper_bytes_ = 0;
  std::vector<std::uint64_t> first_lines_;
};

}  // namespace setjoin::command
