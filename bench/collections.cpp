#include "collections.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "generator.hpp"

namespace bench {
namespace {

namespace fs = std::filesystem;

fs::path data_folder() {
  const char* folder = std::getenv("SETJOIN_BENCH_DATA");
  return folder ? folder : "";
}

std::optional<std::string> stem_of_two_files(const std::string& source) {
  for (const std::string& stem : {source, (data_folder() / source).string()}) {
    if (fs::exists(stem + ".r") && fs::exists(stem + ".s")) return stem;
  }
  return std::nullopt;
}

// Numbers the tokens of all its files alike.
class reader {
 public:
  // Deals the lines to the two sides in turn.
  void read(const std::string& path, sets& first, sets& second) {
    std::ifstream file(path, std::ios::binary);
    bool to_first = false;
    for (std::string line; std::getline(file, line);) {
      to_first = !to_first;
      (to_first ? first : second).add(parse(line, path));
    }
    if (!file.eof()) throw std::runtime_error("cannot read " + path);
  }

 private:
  std::vector<std::uint32_t> parse(const std::string& line, const std::string& path) {
    if (line.find('\0') != std::string::npos)
      throw std::runtime_error(path + " is not plain text: unpack or recode it");
    std::vector<std::uint32_t> tokens;
    const auto is_space = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
    for (auto end = line.begin(), word = end; (word = std::find_if_not(end, line.end(), is_space)) != line.end();) {
      end = std::find_if(word, line.end(), is_space);
      std::uint32_t& id = id_of({word, end});
      if (id == 0) id = ++distinct_;
      tokens.push_back(id - 1);
    }
    return tokens;
  }

  // One more than the token's id, or 0 for a new token. Most files hold small numbers, which need no hash table.
  std::uint32_t& id_of(std::string_view word) {
    constexpr std::size_t most_digits = 7;
    const char *const first = &word.front(), *const end = first + word.size();
    std::size_t number = 0;
    if (word.size() > most_digits || word[0] == '0' || std::from_chars(first, end, number).ptr != end) {
      return word_ids_[std::string(word)];
    }
    if (number >= number_ids_.size()) number_ids_.resize(number + 1);
    return number_ids_[number];
  }

  std::unordered_map<std::string, std::uint32_t> word_ids_;
  std::vector<std::uint32_t> number_ids_;
  std::uint32_t distinct_ = 0;
};

void write_side(const sets& side, const fs::path& path) {
  std::ofstream file(path);
  for (const set_view tokens : side.views()) {
    const char* gap = "";
    for (const std::uint32_t token : tokens) file << std::exchange(gap, " ") << token;
    file << '\n';
  }
  if (!file.flush()) throw std::runtime_error("cannot write " + path.string());
}

}  // namespace

void sets::add(std::vector<std::uint32_t> tokens) {
  std::ranges::sort(tokens);
  tokens_.insert(tokens_.end(), tokens.begin(), std::unique(tokens.begin(), tokens.end()));
  starts_.push_back(tokens_.size());
}

std::vector<set_view> sets::views() const {
  std::vector<set_view> all(size());
  for (std::size_t at = 0; at < size(); ++at) all[at] = (*this)[at];
  return all;
}

sets sets::sample(std::size_t count) const {
  count = std::min(count, size());
  sets some;
  for (std::size_t at = 0; at < count; ++at) {
    const set_view tokens = (*this)[at * size() / count];
    some.add({tokens.begin(), tokens.end()});
  }
  return some;
}

collection sample(const collection& whole, std::size_t r_count, std::size_t s_count) {
  std::vector<std::uint32_t> new_ids;  // One more than each id's, or 0 if it has none yet.
  std::uint32_t distinct = 0;
  const auto renumbered = [&](const sets& side) {
    sets result;
    for (const set_view set : side.views()) {
      std::vector<std::uint32_t> tokens(set.begin(), set.end());
      for (std::uint32_t& token : tokens) {
        if (token >= new_ids.size()) new_ids.resize(token + std::size_t{1});
        if (new_ids[token] == 0) new_ids[token] = ++distinct;
        token = new_ids[token] - 1;
      }
      result.add(std::move(tokens));
    }
    return result;
  };
  return {whole.name, renumbered(whole.r.sample(r_count)), renumbered(whole.s.sample(s_count))};
}

std::string name_of(const std::string& source) {
  if (is_generated(source) || stem_of_two_files(source) || fs::is_regular_file(source)) {
    return fs::path(source).filename().string();
  }
  throw std::runtime_error("'" + source + "' is no collection, no file, and no stem of two files STEM.r and STEM.s");
}

collection load(const std::string& source) {
  if (is_generated(source)) return generate(source);
  collection input{name_of(source), {}, {}};
  reader files;
  if (const auto stem = stem_of_two_files(source)) {
    files.read(*stem + ".r", input.r, input.r);
    files.read(*stem + ".s", input.s, input.s);
  } else {
    files.read(source, input.r, input.s);
  }
  if (input.r.token_count() == 0 || input.s.token_count() == 0) {
    throw std::runtime_error(source + " leaves a side with no tokens: it needs one set a line, and two lines or more");
  }
  return input;
}

std::vector<std::string> prepared_names() {
  std::vector<std::string> names;
  if (!fs::is_directory(data_folder())) return names;
  for (const auto& entry : fs::directory_iterator(data_folder())) {
    if (entry.path().extension() == ".s") names.push_back(entry.path().stem().string());
  }
  std::ranges::sort(names);
  return names;
}

void write(const collection& input, const fs::path& folder) {
  fs::create_directories(folder);
  write_side(input.r, folder / (input.name + ".r"));
  write_side(input.s, folder / (input.name + ".s"));
}

}  // namespace bench
