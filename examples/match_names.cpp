// Matches two lists of names, each a text file with a name on each line, so that no name is used twice.
#include <exception>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <setjoin/setjoin.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

std::vector<std::string> read_lines(const std::string& path) {
  std::ifstream file(path);
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line.substr(0, line.find('\r')));
  if (!file.eof()) throw std::runtime_error("Cannot read " + path);
  return lines;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("Give two files, such as payees.txt and suppliers.txt in examples/data");
  const std::vector<std::string> left = read_lines(argv[1]), right = read_lines(argv[2]);

  // The tokens are words and their 3-grams, so a typing error costs little. With idf, `heron` counts more than `ltd`.
  const auto r = setjoin::text::mixed(left), s = setjoin::text::mixed(right);
  const setjoin::weighted measure{setjoin::cosine{0.4}, setjoin::idf};

  std::cout << std::fixed << std::setprecision(2);
  for (const setjoin::match& m : setjoin::one_to_one(r, s, measure)) {
    std::cout << m.score << "  " << left[m.r] << " = " << right[m.s] << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
