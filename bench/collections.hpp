// The inputs of the benchmarks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace bench {

using set_view = std::span<const std::uint32_t>;

// Sets of dense ids in one flat array. Each is sorted and has no repeats, as the baseline requires.
class sets {
 public:
  // Sorts `tokens` and drops its repeats first.
  void add(std::vector<std::uint32_t> tokens);

  std::size_t size() const { return starts_.size() - 1; }
  std::size_t token_count() const { return tokens_.size(); }
  set_view operator[](std::size_t at) const { return {tokens_.data() + starts_[at], starts_[at + 1] - starts_[at]}; }

  std::vector<set_view> views() const;
  // At most `count` of the sets, evenly spaced.
  sets sample(std::size_t count) const;

 private:
  std::vector<std::uint32_t> tokens_;
  std::vector<std::size_t> starts_{0};
};

struct collection {
  std::string name;
  sets r, s;
};

// At most so many sets of each side, evenly spaced, with their tokens numbered anew so that the ids stay dense.
collection sample(const collection& whole, std::size_t r_count, std::size_t s_count);

// `source` is the first of these that fits, or else std::runtime_error is thrown:
//   - the name of a generated collection (generator.hpp)
//   - the stem of two files, STEM.r and STEM.s, as a path or in the folder $SETJOIN_BENCH_DATA
//   - one file, whose lines are dealt to R and S in turn
// A file has one set a line, with any tokens, split at white space.
collection load(const std::string& source);

// The name that load(source) would give; throws as it would for a source that does not exist.
std::string name_of(const std::string& source);

// The collections that bench/prepare.py has made in $SETJOIN_BENCH_DATA.
std::vector<std::string> prepared_names();

// Writes NAME.r and NAME.s.
void write(const collection& input, const std::filesystem::path& folder);

}  // namespace bench
