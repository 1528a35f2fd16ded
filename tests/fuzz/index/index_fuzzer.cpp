// The reader of saved indexes. The input's checksums are put right first, so that its contents reach the later checks.
// Whatever opens must then bear queries, a join, or changes, after which it must open again once it is saved.
#include <array>
#include <cstddef>
#include <cstdint>
#include <setjoin/setjoin.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>
#include "common/saved_records.hpp"

namespace {

using setjoin::detail::xxh64;

/// Returns the header's checksum, which depends on the whole file.
std::uint64_t repair_checksums(std::string& file) {
  constexpr std::size_t header_bytes = 24, block_bytes = 65536;
  const auto word_at = [&](std::size_t at) { return setjoin::detail::read_little_endian<std::uint64_t>(&file[at]); };
  const auto put = [&](std::size_t at, std::uint64_t value) {
    for (std::size_t i = 0; i < 8; ++i) file[at + i] = static_cast<char>(value >> 8 * i);
  };
  if (file.size() < header_bytes + 8 || word_at(16) > (file.size() - header_bytes - 8) / 16) return 0;
  const std::size_t table_end = header_bytes + 16 * word_at(16);
  std::string_view rest = std::string_view(file).substr(table_end + 8);
  for (std::size_t at = header_bytes; at < table_end; at += 16) {
    const std::string_view array = rest.substr(0, word_at(at));
    rest.remove_prefix(array.size());
    std::uint64_t sum = 0;
    for (std::size_t block = 0; block * block_bytes < array.size(); ++block) {
      sum += xxh64::of(array.substr(block * block_bytes, block_bytes), block);
    }
    put(at + 8, sum);
  }
  put(table_end, xxh64::of(std::string_view(file).substr(0, table_end)));
  return word_at(table_end);
}

template <class Index, class Sets>
void try_probes(const Index& index, const Sets& queries) {
  for (const auto& query : queries) {
    for (const setjoin::neighbor& each : index.top_k(query, setjoin::cosine{}, 2)) {
      if (!index.contains(each.s) || each.overlap > query.size()) throw std::logic_error("an impossible match");
    }
    static_cast<void>(index.probe(query, setjoin::jaccard{0.5}));
    static_cast<void>(index.probe(query, setjoin::overlap{1}));
  }
}

template <class Index, class Sets>
void try_join(const Index& index, const Sets& queries, std::uint64_t choice) {
  constexpr std::array methods{setjoin::method::pruned, setjoin::method::sliced, setjoin::method::counted};
  const setjoin::options how{.threads = 1, .method = methods[choice / 2 % methods.size()]};
  static_cast<void>(choice % 2 == 0 ? setjoin::join(queries, index, setjoin::dice{0.5}, how)
                                    : setjoin::best_matches(queries, index, setjoin::dice{}, 2, how));
}

template <class Index>
void read_records(const Index& index) {
  static_cast<void>(setjoin::common::saved_rule::of(index));
  const auto records = setjoin::common::saved_records::of(index);
  for (std::size_t position = 0; position <= records.ids.size(); ++position) {
    static_cast<void>(records.id_or_number(position).append(records.texts[position]));
  }
}

template <class Token>
void try_changes(setjoin::search_index<Token>& index, const std::vector<std::vector<Token>>& queries) {
  if (index.next_position() + 2 > setjoin::max_sets) return;
  index.insert(queries.front());
  index.insert(queries.back());
  for (std::size_t position = 0; position < 20; ++position) index.erase(position);
  try_probes(index, queries);
  std::string again;
  index.write([&](std::string_view piece) { again += piece; });
  static_cast<void>(setjoin::search_index<Token>::from_bytes(again));
}

/// Each file is put to one use, which `choice` picks, so that a run is quick.
template <class Token>
void try_as(std::string_view file, const std::vector<std::vector<Token>>& queries, std::uint64_t choice) {
  setjoin::search_index<Token> index;
  try {
    index = setjoin::search_index<Token>::from_bytes(file);
    read_records(index);
    if (choice % 4 == 0) return try_join(index, queries, choice / 4);
  } catch (const std::runtime_error&) {
    return;
  }
  choice % 4 == 1 ? try_changes(index, queries) : try_probes(index, queries);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto words = [] {
    std::vector<std::vector<std::string>> sets{{"0"}, {"0", "1\xe9", "200"}, {"##b", "#bl", "blu", "ron"}, {}};
    for (int i = 40; i < 140; ++i) sets.back().push_back(std::to_string(i));
    return sets;
  }();
  constexpr std::size_t token_kind_at = 12;
  std::string file(data, data + size);
  const std::uint64_t choice = repair_checksums(file);
  if (size > token_kind_at && file[token_kind_at] == setjoin::detail::token_type::text) {
    try_as<std::string>(file, words, choice);
  } else {
    try_as<std::int64_t>(file, {{5, 0}, {-1}, {-1, 0, 1, 2, 5, 7, 9}}, choice);
  }
  return 0;
}
