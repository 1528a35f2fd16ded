// Reading a file a second time, to copy some of its rows as they are.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "input/input_spec.hpp"
#include "input/source.hpp"

namespace setjoin::command {

class original_text {
 public:
  /// It is asked once about each row, in their order.
  using row_test = std::function<bool(std::size_t row)>;
  using text_taker = std::function<void(std::string_view)>;

  /// Before the first reading of `file`. If it cannot be read again, its bytes are held from here on, still packed: in
  /// memory, or if it `spills`, in a scratch file. The rows' lines go to `row_lines`, which must outlive this.
  original_text(input_file& file, const input_spec& spec, scratch_file& row_lines, bool spills);

  /// The first reading tells the format, and then the line on which each row starts.
  void set_layout(packing packed, input_format format, std::size_t wrapper_bytes);
  void add_rows(const std::vector<std::uint64_t>& first_lines);

  packing packed() const { return packed_; }
  std::size_t row_count() const { return row_count_; }

  /// Gives all of the text, in UTF-8 and cut between characters, but for the rows that are not kept. The byte-order
  /// mark at its start stays only in a file that was UTF-8. Threads may copy different files at once.
  void copy(const row_test& is_kept, const text_taker& take, const byte_counter& progress) const;

 private:
  void copy_lines(source text, const row_test& is_kept, const text_taker& take) const;

  std::string name_;
  encoding_choice encoding_;
  bool skips_bad_;
  int zstd_window_bits_;
  std::function<source(byte_counter)> bytes_again_;
  scratch_file* row_lines_;
  std::uint64_t first_in_row_lines_;
  std::size_t row_count_ = 0;
  packing packed_ = packing::none;
  input_format format_ = input_format::lines;
  std::size_t wrapper_bytes_ = 0;
};

}  // namespace setjoin::command
