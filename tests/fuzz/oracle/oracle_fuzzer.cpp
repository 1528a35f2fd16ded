// Holds every method, instruction set and tree against the oracle. A difference ends the run by an uncaught exception.
//
// An input is a header of one byte for each field of `settings`, then the sets: each byte is a token, '\n' ends a set,
// and the first '|' ends R.
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <utility>

#include "forced_screen.hpp"
#include "samples.hpp"
#include "verify.hpp"
#include "verify_texts.hpp"

namespace {

struct settings {
  std::uint8_t formula, numerator, denominator, k;
  std::uint8_t self_join;        // its higher bits say whether the sets are screened or packed
  std::uint8_t threads;          // its higher bits say whether the sets are also joined as texts, and by which tokens
  std::uint8_t sparse;           // its top two bits pick the weights
  std::uint8_t stretch, copies;  // these let a short input stand for long sets and large collections
};

constexpr std::size_t max_tokens = 20'000;
constexpr std::size_t max_pairs = 200'000;
constexpr std::array<oracle::cut, 8> cuts{
    {{false, 1}, {false, 2}, {false, 3}, {false, 5}, {false, 13}, {true, 1}, {true, 3}, {true, 9}}};

oracle::measure measure_from(const settings& header) {
  constexpr unsigned formulas = static_cast<unsigned>(oracle::formula::jaccard_or_five) + 1;
  const auto kind = static_cast<oracle::formula>(header.formula % formulas);
  const auto weights = static_cast<oracle::weighing>(header.sparse / 64);
  if (kind == oracle::formula::overlap) return {kind, 1U + header.numerator, 1, weights};
  const std::uint32_t denominator = 1U + header.denominator;
  return {kind, 1 + header.numerator % denominator, denominator, weights};
}

// Each byte stands for `stretch` tokens.
testing::sides parse(std::span<const std::uint8_t> text, std::uint32_t stretch) {
  testing::sides sets{{{}}, {}};
  oracle::collection* side = &sets.r;
  for (const std::uint8_t byte : text) {
    const bool ends_r = byte == '|' && side == &sets.r;
    if (ends_r) side = &sets.s;
    if (ends_r || byte == '\n') {
      side->emplace_back();
    } else {
      for (std::uint32_t part = 0; part < stretch; ++part) side->back().push_back(byte * stretch + part);
    }
  }
  return sets;
}

// Appends copies of the sets, each copy with one token changed.
void multiply(oracle::collection& sets, std::size_t copies) {
  const std::size_t count = sets.size();
  for (std::size_t at = count; at < count * copies; ++at) {
    oracle::set copy = sets[at % count];
    if (!copy.empty()) copy[at % copy.size()] += static_cast<std::uint32_t>(at / count);
    sets.push_back(std::move(copy));
  }
}

void spread(oracle::collection& sets) {
  for (auto& tokens : sets) {
    for (auto& token : tokens) token *= 2'654'435'761U;
  }
}

// Most values of a byte give 1, so that most inputs stay small and quick.
std::uint32_t rarely_large(std::uint8_t byte) {
  constexpr std::uint32_t first_large = 224;
  return byte < first_large ? 1 : 1 + (byte - first_large) * (byte - first_large);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr int rejected = -1;
  settings header{};
  if (size < sizeof header) return rejected;
  std::memcpy(&header, data, sizeof header);
  const std::span text(data + sizeof header, size - sizeof header);
  const bool has_weights = header.sparse / 64 > 0, is_text = header.threads >= 128 && !has_weights;
  const std::size_t repeats = has_weights || is_text ? 8 : 1;  // A token is repeated for its weight, or cut into grams.
  const std::uint32_t stretch = rarely_large(header.stretch), copies = rarely_large(header.copies);
  if (text.size() * stretch * copies * repeats > max_tokens) return rejected;

  auto [r, s] = parse(text, stretch);
  const bool self_join = header.self_join % 2 == 1;
  multiply(self_join ? r : s, copies);
  if (r.size() * (self_join ? r.size() : s.size()) > max_pairs) return rejected;
  if (header.sparse % 2 == 1) {
    spread(r);
    spread(s);
  }

  std::optional<testing::forced_screen> screen;
  if (header.self_join >= 192) screen.emplace(header.self_join % 64 / 2 * 2 + 2);
  const bool is_packed = header.self_join / 64 == 2 && header.sparse % 2 == 0 && stretch < 8;
  const testing::problem input{&r, self_join ? nullptr : &s, measure_from(header),
                               is_packed ? 32 * stretch + copies / 8 + 1 : 0};
  const auto ways = testing::every_way({header.threads % 8 == 7 ? 3U : 1U});
  const auto one_way = std::span(ways).subspan(header.k % ways.size(), 1);
  const std::size_t k = header.k / 32U;
  testing::verify_joins(r, input.s, {&input.measure, 1}, ways, input.packed_bytes);
  testing::verify_best(input, {k}, one_way);
  self_join ? testing::verify_groups(input, one_way) : testing::verify_one_to_one(input, one_way);
  if (self_join) testing::verify_representatives(input, one_way);
  if (!self_join && !has_weights) testing::verify_trees(input, k);
  if (is_text) testing::verify_texts(input, cuts.at(header.threads / 8U % cuts.size()), one_way[0]);
  return 0;
}
