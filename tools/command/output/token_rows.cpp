#include "output/token_rows.hpp"

#include <span>
#include <string>
#include <utility>
#include <vector>

namespace setjoin::command {

void write_token_rows(const collection& records, const set_store& vocabulary, byte_sink sink,
                      std::uint64_t& rows_written) {
  row_writer rows(output_format::tsv, {}, std::move(sink));
  std::string text;
  string_list encoded;
  for (std::uint32_t token = 0; token < vocabulary.id_count(); ++token) {
    text.clear();
    append_percent_encoded(vocabulary.text_of(token), text);
    encoded.push_back(text);
  }
  std::vector<std::size_t> last_holder(vocabulary.id_count(), records.size());  // To drop repeats.
  for (std::size_t record = 0; record < records.size(); ++record) {
    text.clear();
    append_percent_encoded(records.has_ids() ? records.id(record) : std::to_string(record + 1), text);
    rows.add_escaped(text);
    text.clear();
    for (const std::uint32_t token : std::get<std::span<const id_set>>(records.sets())[record]) {
      if (std::exchange(last_holder[token], record) == record) continue;
      if (!text.empty()) text += ' ';
      text += encoded[token];
    }
    rows.add_escaped(text);
    rows.end_row();
    ++rows_written;
  }
  rows.flush();
}

}  // namespace setjoin::command
