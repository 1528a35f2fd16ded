// Finds the near-duplicates in a text file with a document on each line. Each is listed with the earlier line that
// can stand for it.
#include <cstddef>
#include <fstream>
#include <iostream>
#include <setjoin/setjoin.hpp>
#include <string>
#include <vector>

int main(int argc, char** argv) {
  std::ifstream file(argc == 2 ? argv[1] : "");
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  if (!file.eof()) {
    std::cerr << "Give a text file that can be read, such as examples/data/notices.txt\n";
    return 1;
  }

  // A shingle is three words in a row. For long documents, 5 words and a threshold of 0.8 are usual.
  const auto documents = setjoin::text::shingles(lines, 3);
  const std::vector<std::size_t> kept =
      setjoin::representatives(documents, setjoin::jaccard{0.6}, setjoin::keep::first);

  std::size_t dropped = 0;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    if (kept[line] == line) continue;
    std::cout << "line " << line + 1 << " is nearly line " << kept[line] + 1 << '\n';
    ++dropped;
  }
  std::cout << lines.size() - dropped << " of " << lines.size() << " lines stay\n";
}
