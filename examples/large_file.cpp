// Prints a text file without its near-duplicate lines. It needs 64 MiB beside one line and the result, and that does
// for over a million lines of any length. The file is read twice: to find the duplicates, and to copy the lines that
// stay.
#include <cstddef>
#include <exception>
#include <fstream>
#include <iostream>
#include <ranges>
#include <setjoin/external.hpp>
#include <setjoin/text.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

struct line {
  std::string text;

  friend std::istream& operator>>(std::istream& in, line& next) { return std::getline(in, next.text); }
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("Give a text file, such as examples/data/notices.txt");
  std::ifstream file(argv[1]);

  // This range holds one line at a time. The call keeps the sets in a scratch file, in the system's folder for those.
  auto documents = std::views::istream<line>(file) |
                   std::views::transform([](const line& each) { return setjoin::text::shingles(each.text, 3); });
  const std::vector<std::size_t> kept =
      setjoin::external::representatives(documents, setjoin::jaccard{0.6}, setjoin::keep::first, {.memory = 64 << 20});

  const bool was_read = file.eof();
  file.clear();
  if (!was_read || !file.seekg(0)) throw std::runtime_error(std::string("Cannot read this twice: ") + argv[1]);
  line next;
  for (std::size_t number = 0; number < kept.size() && file >> next; ++number) {
    if (kept[number] == number) std::cout << next.text << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
