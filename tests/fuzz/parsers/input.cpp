// Feeds a file to the command's whole reading chain: unpacking, encodings, recognition, each format, each tokenizer and
// the numbering of tokens. The first five bytes choose the format, the tokens, the columns, the encoding and the flags;
// the rest is the file.
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "input/reader.hpp"
#include "input/row_parser.hpp"
#include "input/sniffing.hpp"
#include "output/escaping.hpp"
#include "require.hpp"

namespace {

using namespace setjoin::command;
namespace detail = setjoin::detail;

constexpr std::size_t choice_bytes = 5;

template <class Value, std::size_t Count>
Value pick(const std::array<Value, Count>& values, char choice) {
  return values[static_cast<unsigned char>(choice - '0') % Count];
}

input_spec spec_from(std::string_view choices) {
  using enum input_format;
  using enum token_kind;
  using names = std::vector<std::string>;
  const auto flag = [&](int bit) { return ((choices[4] - '0') >> bit & 1) != 0; };
  input_spec spec;
  spec.keeps_texts = true;
  spec.keeps_cells = true;
  spec.zstd_window_bits = 23;
  spec.format = pick(std::to_array<std::optional<input_format>>({lines, keyed, pairs, csv, tsv, jsonl, json, fps, {}}),
                     choices[0]);
  spec.tokens = pick(std::to_array<std::optional<token_rule>>({token_rule{split},
                                                               token_rule{split_ascii},
                                                               token_rule{words},
                                                               token_rule{grams, 1},
                                                               token_rule{grams, 3},
                                                               token_rule{shingles, 2},
                                                               token_rule{items},
                                                               token_rule{items, 0, "**"},
                                                               token_rule{bits},
                                                               {},
                                                               token_rule{mixed}}),
                     choices[1]);
  spec.columns = pick(std::array{names{}, names{"a"}, names{"a", "b"}, names{"a.b.0"}, names{"2"}}, choices[2]);
  if (pick(std::array{false, true}, choices[2])) spec.id_column = "id";
  spec.encoding =
      pick(std::to_array<encoding_choice>(
               {{"", false}, {"sjis", false}, {"gbk", true}, {"utf-16", true}, {"johab", false}, {"utf-32", false}}),
           choices[3]);
  spec.has_header = !flag(0);
  spec.has_quotes = !flag(1);
  spec.merges_rows = flag(2);
  spec.ignores_accents = flag(3);
  if (flag(4)) spec.missing = {"NA"};
  spec.owns_columns = flag(5);
  if (flag(6)) spec.same_columns = {"b"};
  return spec;
}

/// The first block is long enough for any signature, as a real file's is.
source in_blocks(std::string_view bytes, std::size_t size) {
  constexpr std::size_t least_first_size = 16;
  return [bytes, size, next_size = std::max(size, least_first_size)]() mutable {
    const std::string_view block = bytes.substr(0, std::exchange(next_size, size));
    bytes.remove_prefix(block.size());
    return block;
  };
}

void check_escaping(std::string_view text) {
  require(take_census(text).faults == 0, "text is UTF-8");
  std::string one_line;
  append_tsv_cell(text, one_line);
  append_json_string(text, one_line);
  append_percent_encoded(text, one_line);
  require(one_line.find_first_of("\t\r\n") == std::string::npos, "escaped text is one cell");

  // The line reader would drop a byte-order mark at the start of a line.
  if (text.find(byte_order_mark) != std::string_view::npos) return;
  std::string row = "x,";
  append_csv_cell(text, row);
  line_reader lines(in_blocks(row, row.size()));
  row_parser parser({','});
  while (const auto next = lines.next()) parser.feed(*next);
  parser.finish();
  require(parser.cells().size() == 2, "a CSV cell reads back as one");
  const std::string_view cell = parser.cells()[1];
  require(cell == text || (cell.starts_with('\'') && cell.substr(1) == text), "a CSV cell reads back whole");
  require(!cell.starts_with('='), "a CSV cell is no formula");
}

void check_split(std::string_view text, const std::vector<std::string>& tokens) {
  std::istringstream fields{std::string(text)};
  std::vector<std::string> expected;
  for (std::string field; fields >> field;) expected.push_back(field);
  require(tokens == expected, "split finds what a stream finds");
}

/// All that was read, or else the error, as one string.
std::string outcome(std::string_view file, input_spec spec, std::size_t block_size, set_form form) try {
  spec.chunk_bytes = block_size;
  const task_runner runner;
  set_store store(runner, form, spec.tokens ? spec.tokens->shingle_length() : 0);
  reading_context context{
      runner, store, [](const std::string& remark) { require(take_census(remark).faults == 0, "a note is UTF-8"); }};
  collection records = read_records({in_blocks(file, block_size), file.size() % 2 == 0}, spec, context).records;
  store.finish();
  records.take_sets(store, 0);

  std::string all;
  std::set<std::string> distinct;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const std::string_view id = records.has_ids() ? records.id(i) : "";
    all.append(id).append("|").append(records.text(i));
    std::vector<std::string> tokens;
    if (const auto* spelled = std::get_if<text_sets>(&records.sets())) {
      for (const std::string_view token : (*spelled)[i]) tokens.emplace_back(token);
    } else {
      for (const std::uint32_t token : std::get<0>(records.sets())[i]) tokens.push_back(store.text_of(token));
    }
    // Where chunks end decides which repeats are dropped.
    for (const std::string& token : std::set(tokens.begin(), tokens.end())) all.append("|").append(token);
    distinct.insert(tokens.begin(), tokens.end());
    std::vector<cell> row(records.cells().width());
    records.cells().read_row(i, row);
    for (const cell& each : row) all.append("|").append(each.text);
    check_escaping(id);
    check_escaping(records.text(i));
    const bool is_plain = spec.format == input_format::lines && !spec.ignores_accents && spec.missing.empty();
    if (is_plain && spec.tokens && spec.tokens->kind == token_kind::split_ascii) check_split(records.text(i), tokens);
  }
  require(take_census(all).faults == 0, "tokens are UTF-8");
  require(form == set_form::spelled || distinct.size() == store.id_count(), "each distinct token has one id");
  return all;
} catch (const over_budget&) {
  return "too wide a window";
} catch (const usage_error&) {
  return "a wrong call";  // The names that it lists are those of the chunk.
} catch (const run_error& error) {
  const std::string_view message = error.what();
  require(message.starts_with(", line "), "a fault in a file has its line");
  return std::string(message.substr(0, message.find('\'')));  // An excerpt may end with the chunk.
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < choice_bytes) return 0;
  const std::string_view all(reinterpret_cast<const char*>(data), size);
  const input_spec spec = spec_from(all);
  const std::string_view file = all.substr(choice_bytes);

  const std::string whole = outcome(file, spec, size, set_form::numbered);
  const std::string in_pieces =
      outcome(file, spec, 1 + size % 7, size % 2 == 0 ? set_form::numbered : set_form::spelled);
  // Whether bytes that are not UTF-8 are a code page or a binary file is judged by the block, so there the cut matters.
  const bool is_utf8 =
      take_census(file).faults == 0 && file.find('\0') == std::string_view::npos && spec.encoding.name.empty();
  const bool is_marked_wide = marked_encoding(file).value_or("UTF-8") != "UTF-8";
  if (is_utf8 || is_marked_wide)
    require(whole == in_pieces, "neither the cuts between blocks nor the sets' form matter");
  return 0;
}
