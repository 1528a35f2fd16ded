#include "generator.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>
#include <random>
#include <utility>

namespace bench {
namespace {

using token_list = std::vector<std::uint32_t>;

// Draws from the engine directly, as the standard's distributions differ between platforms.
class source {
 public:
  // Ids are shuffled, so that their order says nothing of their frequency.
  explicit source(std::uint32_t universe, double first_rank = 1) : first_rank_(first_rank), id_of_rank_(universe) {
    std::iota(id_of_rank_.begin(), id_of_rank_.end(), 0U);
    for (std::size_t left = universe; left > 1; --left) std::swap(id_of_rank_[left - 1], id_of_rank_[below(left)]);
  }

  std::size_t below(std::size_t bound) { return engine_() % bound; }

  token_list fresh_set(double mean_size) {
    constexpr double spread = 0.6;  // the standard deviation of the size's logarithm
    const double size = mean_size * std::exp(spread * normal() - spread * spread / 2);
    return filled({}, static_cast<std::size_t>(std::max(1.0, std::round(size))));
  }

  // Replaces up to half of the tokens, and more often few, so that every threshold has its pairs.
  token_list edited_copy(set_view original) {
    token_list tokens(original.begin(), original.end());
    for (std::size_t edits = below(below(tokens.size() / 2 + 1) + 1); edits > 0; --edits) {
      tokens.erase(tokens.begin() + static_cast<std::ptrdiff_t>(below(tokens.size())));
    }
    return filled(std::move(tokens), original.size());
  }

 private:
  double uniform() { return std::ldexp(static_cast<double>(engine_() >> 11), -53); }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  // Rank k has a chance in proportion to log(1 + 1/k), which is Zipf's law with exponent 1.
  std::uint32_t token() {
    const double span = static_cast<double>(id_of_rank_.size() + 1) / first_rank_;
    const auto rank = static_cast<std::size_t>(first_rank_ * std::pow(span, uniform()));
    return id_of_rank_[std::min(rank, id_of_rank_.size()) - 1];
  }

  token_list filled(token_list tokens, std::size_t size) {
    while (tokens.size() < size) {
      const std::uint32_t drawn = token();
      if (std::ranges::find(tokens, drawn) == tokens.end()) tokens.push_back(drawn);
    }
    return tokens;
  }

  std::mt19937_64 engine_{1};
  double first_rank_;
  token_list id_of_rank_;
};

collection zipfian(std::size_t r_count, std::size_t s_count, double mean_size, source random) {
  constexpr std::size_t sets_per_copy = 10;
  collection made;
  while (made.r.size() < r_count) made.r.add(random.fresh_set(mean_size));
  const std::size_t copy_every = sets_per_copy * s_count / std::min(r_count, s_count);
  while (made.s.size() < s_count) {
    const bool copy = made.s.size() % copy_every == 0;
    made.s.add(copy ? random.edited_copy(made.r[random.below(r_count)]) : random.fresh_set(mean_size));
  }
  return made;
}

constexpr std::uint32_t usual_universe = 200'000;

collection usual(std::size_t r_count = 50'000, std::size_t s_count = 50'000) {
  return zipfian(r_count, s_count, 20, source(usual_universe));
}

collection paper_scale(std::size_t count) { return zipfian(count, count, 36, source(4'000'000)); }

collection with_huge_set() {
  collection made = usual();
  token_list tokens(usual_universe - usual_universe / 10);
  std::iota(tokens.begin(), tokens.end(), 0U);
  made.r.add(tokens);
  std::iota(tokens.begin(), tokens.end(), usual_universe / 10);
  made.s.add(tokens);
  return made;
}

collection with_identical_sets() {
  collection made = usual();
  const token_list twin(made.r[0].begin(), made.r[0].end());
  for (int copy = 0; copy < 3000; ++copy) {
    made.r.add(twin);
    made.s.add(twin);
  }
  return made;
}

collection of_single_tokens() {
  constexpr std::size_t count = 200'000;
  source random(0);
  collection made;
  for (sets* side : {&made.r, &made.s}) {
    while (side->size() < count) side->add({static_cast<std::uint32_t>(random.below(count / 10))});
  }
  return made;
}

const std::map<std::string, collection (*)()>& recipes() {
  static const std::map<std::string, collection (*)()> by_name{
      {"paper", [] { return paper_scale(1'500'000); }},
      {"paper-tenth", [] { return paper_scale(150'000); }},
      {"zipf", [] { return usual(); }},
      {"sparse", [] { return zipfian(50'000, 50'000, 20, source(usual_universe, 1001)); }},
      {"huge-set", with_huge_set},
      {"few-r", [] { return usual(10, 500'000); }},
      {"few-s", [] { return usual(500'000, 10); }},
      {"identical", with_identical_sets},
      {"one-token", of_single_tokens},
      {"small", [] { return usual(10'000, 10'000); }},
  };
  return by_name;
}

}  // namespace

std::vector<std::string> generated_names() {
  std::vector<std::string> names;
  for (const auto& recipe : recipes()) names.push_back(recipe.first);
  return names;
}

bool is_generated(const std::string& name) { return recipes().contains(name); }

collection generate(const std::string& name) {
  collection made = recipes().at(name)();
  made.name = name;
  return made;
}

}  // namespace bench
