// Finds each molecule's nearest others by Tanimoto similarity, which is Jaccard. It reads an FPS file, as chemfp and
// Open Babel write them: on each line a fingerprint in hexadecimal digits, a tab and a name.
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <setjoin/setjoin.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

struct molecules {
  std::vector<std::string> names;
  std::vector<std::uint8_t> bytes;  // All fingerprints, one after another.
  std::size_t bytes_each = 0;
};

molecules read_fps(const std::string& path) {
  std::ifstream file(path);
  molecules all;
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line[0] == '#' || line[0] == '\r') continue;
    const std::size_t tab = line.find('\t');
    if (all.names.empty()) all.bytes_each = tab / 2;
    if (tab != 2 * all.bytes_each) throw std::runtime_error("Not a fingerprint of this file's width: " + line);
    for (const char* digits = line.data(); digits < &line[tab]; digits += 2) {
      const char* const end = std::from_chars(digits, digits + 2, all.bytes.emplace_back(), 16).ptr;
      if (end != digits + 2) throw std::runtime_error("Not hexadecimal: " + line);
    }
    all.names.push_back(line.substr(tab + 1, line.find_first_of("\t\r", tab + 1) - tab - 1));
  }
  if (all.names.empty()) throw std::runtime_error("Cannot read any fingerprint from " + path);
  return all;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("Give an FPS file, such as examples/data/molecules.fps");
  const molecules all = read_fps(argv[1]);

  // The best two for each, of those that reach 0.5. With jaccard{}, any score would do.
  const setjoin::packed_sets fingerprints{all.bytes, all.bytes_each};
  std::cout << std::fixed << std::setprecision(2);
  for (const setjoin::match& m : setjoin::best_matches(fingerprints, setjoin::jaccard{0.5}, 2)) {
    std::cout << m.score << "  " << all.names[m.r] << " ~ " << all.names[m.s] << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
