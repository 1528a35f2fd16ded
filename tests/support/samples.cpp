#include "samples.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <utility>

namespace testing {
namespace {

// The standard's distributions and std::shuffle differ between platforms; its engines do not.
class dice_cup {
 public:
  explicit dice_cup(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t bound) { return engine_() % bound; }

  std::uint32_t token(const shape& form) {
    std::size_t drawn = below(form.universe);
    for (unsigned step = 0; step < form.skew; ++step) drawn = below(drawn + 1);
    return static_cast<std::uint32_t>(drawn);
  }

  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t left = items.size(); left > 1; --left) std::swap(items[left - 1], items[below(left)]);
  }

 private:
  std::mt19937_64 engine_;
};

oracle::set fresh_set(const shape& form, dice_cup& random) {
  oracle::set tokens(form.min_size + random.below(form.max_size - form.min_size + 1));
  for (auto& token : tokens) token = random.token(form);
  return tokens;
}

oracle::set near_copy(oracle::set tokens, const shape& form, dice_cup& random) {
  random.shuffle(tokens);
  const std::size_t most_edits = random.below(tokens.size() / 2 + 2);
  tokens.resize(tokens.size() - std::min(tokens.size(), random.below(most_edits + 1)));
  for (std::size_t added = random.below(most_edits + 1); added > 0; --added) tokens.push_back(random.token(form));
  return tokens;
}

}  // namespace

sides draw(std::size_t r_count, std::size_t s_count, const shape& form, std::uint64_t seed) {
  dice_cup random(seed);
  oracle::collection pool;
  while (pool.size() < r_count + s_count) {
    const bool copy = !pool.empty() && random.below(3) == 0;
    auto tokens = copy ? near_copy(pool[random.below(pool.size())], form, random) : fresh_set(form, random);
    std::ranges::sort(tokens);
    tokens.erase(std::unique(tokens.begin(), tokens.end()), tokens.end());
    pool.push_back(std::move(tokens));
  }
  random.shuffle(pool);
  const auto middle = pool.begin() + static_cast<std::ptrdiff_t>(r_count);
  return {{pool.begin(), middle}, {middle, pool.end()}};
}

sides scrambled(sides sets, std::uint64_t seed) {
  dice_cup random(seed);
  for (auto* side : {&sets.r, &sets.s}) {
    for (auto& tokens : *side) {
      for (std::size_t repeats = tokens.empty() ? 0 : random.below(3); repeats > 0; --repeats) {
        tokens.push_back(tokens[random.below(tokens.size())]);
      }
      random.shuffle(tokens);
    }
  }
  return sets;
}

oracle::collection concatenated(oracle::collection first, const oracle::collection& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

oracle::set run_of(std::uint32_t first, std::size_t size) {
  oracle::set tokens(size);
  std::iota(tokens.begin(), tokens.end(), first);
  return tokens;
}

oracle::collection barely_matching(std::size_t size, std::size_t count) {
  oracle::collection sets;
  std::uint32_t first = 0;
  for (const std::size_t end = size + count; size < end; ++size) {
    const auto whole = static_cast<std::uint32_t>(size);
    sets.insert(sets.end(), {run_of(first, size), run_of(first + whole / 9, size), run_of(first + 2 * whole, size),
                             run_of(first + 2 * whole, size - size / 5)});
    first += 3 * whole;
  }
  return sets;
}

std::vector<oracle::measure> all_measures() {
  using enum oracle::formula;
  std::vector<oracle::measure> measures{{overlap, 1},    {overlap, 3},    {overlap, 8},
                                        {hamming, 1, 3}, {hamming, 1, 7}, {jaccard_or_five, 2, 3}};
  for (const auto kind : {jaccard, cosine, dice, containment, overlap_coefficient, tversky}) {
    measures.insert(measures.end(), {{kind, 1, 10}, {kind, 1, 2}, {kind, 5, 7}, {kind, 9, 10}, {kind, 1, 1}});
  }
  return measures;
}

}  // namespace testing
