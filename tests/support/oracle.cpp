#include "oracle.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <ostream>
#include <set>
#include <tuple>
#include <utility>

namespace oracle {
namespace {

__extension__ using wide = unsigned __int128;

struct ratio {
  std::uint64_t top, bottom;
};

// For the cosine, its square.
ratio exact_value(formula kind, std::uint64_t overlap, std::uint64_t r, std::uint64_t s) {
  switch (kind) {
    case formula::cosine:
      return {overlap * overlap, r * s};
    case formula::dice:
      return {2 * overlap, r + s};
    case formula::overlap:
      return {overlap, 1};
    case formula::containment:
      return {overlap, r};
    case formula::overlap_coefficient:
      return {overlap, std::min(r, s)};
    case formula::tversky:
      return {4 * overlap, 3 * r + s};
    case formula::hamming:
      return {1, 1 + r + s - 2 * overlap};
    default:
      return {overlap, r + s - overlap};
  }
}

bool less(ratio a, ratio b) { return wide{a.top} * b.bottom < wide{b.top} * a.bottom; }

std::set<std::uint32_t> distinct(const set& tokens) { return {tokens.begin(), tokens.end()}; }

}  // namespace

bool measure::accepts(std::size_t overlap, std::size_t r_size, std::size_t s_size) const {
  if (kind == formula::jaccard_or_five && overlap >= 5) return true;
  ratio threshold{numerator, denominator};
  if (kind == formula::cosine) threshold = {threshold.top * numerator, threshold.bottom * denominator};
  return !less(exact_value(kind, overlap, r_size, s_size), threshold);
}

double measure::score(std::size_t overlap, std::size_t r_size, std::size_t s_size) const {
  const auto [top, bottom] = exact_value(kind, overlap, r_size, s_size);
  const double value = static_cast<double>(top) / static_cast<double>(bottom);
  return kind == formula::cosine ? std::sqrt(value) : value;
}

unsigned weight_of(weighing kind, std::uint32_t token) {
  const std::uint32_t mixed = token * 2'246'822'519U >> 16;
  if (kind == weighing::light) return mixed % 4;
  return mixed % 7 == 0 ? 255 : mixed / 7 % 40;
}

namespace {

std::vector<pairs> plain_join(const collection& r, const collection& s, std::span<const measure> measures) {
  std::map<std::uint32_t, std::vector<std::size_t>> holders;
  std::vector<std::size_t> sizes(s.size());
  for (std::size_t j = 0; j < s.size(); ++j) {
    for (const auto token : distinct(s[j])) {
      holders[token].push_back(j);
      ++sizes[j];
    }
  }

  std::vector<pairs> found(measures.size());
  for (std::size_t i = 0; i < r.size(); ++i) {
    const auto tokens = distinct(r[i]);
    std::vector<std::uint32_t> overlaps(s.size());
    for (const auto token : tokens) {
      for (const auto j : holders[token]) ++overlaps[j];
    }
    for (std::size_t j = 0; j < s.size(); ++j) {
      if (overlaps[j] == 0) continue;
      for (std::size_t m = 0; m < measures.size(); ++m) {
        if (measures[m].accepts(overlaps[j], tokens.size(), sizes[j])) {
          found[m].push_back({i, j, overlaps[j], tokens.size(), sizes[j]});
        }
      }
    }
  }
  return found;
}

std::map<std::uint32_t, unsigned> weights_of(weighing kind, const collection& r, const collection& s) {
  std::map<std::uint32_t, unsigned> weights;  // At first, the sets that hold each token.
  double sets = 0;
  for (const collection* side : std::set{&r, &s}) {
    for (const set& tokens : *side) {
      sets += tokens.empty() ? 0 : 1;
      for (const auto token : distinct(tokens)) ++weights[token];
    }
  }
  const auto f = [&](double holders) { return 1 + std::log((1 + sets) / (1 + holders)); };
  for (auto& [token, weight] : weights) {
    weight = kind == weighing::idf
                 ? static_cast<unsigned>(std::max(1L, std::lround(15 * std::pow(f(weight) / f(1), 2))))
                 : weight_of(kind, token);
  }
  return weights;
}

// Each token as that many distinct ones as it weighs.
collection repeated(const collection& sets, const std::map<std::uint32_t, unsigned>& weights) {
  std::map<std::uint32_t, std::uint32_t> first_copy;
  std::uint32_t next = 0;
  for (const auto& [token, weight] : weights) first_copy[token] = std::exchange(next, next + weight);
  collection out(sets.size());
  for (std::size_t i = 0; i < sets.size(); ++i) {
    for (const auto token : distinct(sets[i])) {
      for (std::uint32_t copy = 0; copy < weights.at(token); ++copy) out[i].push_back(first_copy[token] + copy);
    }
  }
  return out;
}

}  // namespace

std::vector<pairs> join(const collection& r, const collection& s, std::span<const measure> measures) {
  if (measures.empty() || measures[0].weights == weighing::none) return plain_join(r, s, measures);
  const auto weights = weights_of(measures[0].weights, r, s);
  return plain_join(repeated(r, weights), repeated(s, weights), measures);
}

pairs join(const collection& r, const collection& s, const measure& similarity) {
  return join(r, s, std::span(&similarity, 1)).front();
}

pairs without_identity(pairs joined) {
  std::erase_if(joined, [](const pair& p) { return p.r == p.s; });
  return joined;
}

pairs self_join(pairs joined, const measure& similarity) {
  std::erase_if(joined, [&](const pair& p) { return similarity.symmetric() ? p.r >= p.s : p.r == p.s; });
  return joined;
}

std::vector<std::size_t> groups(const pairs& joined, std::size_t count) {
  std::vector<std::size_t> lowest(count);
  std::iota(lowest.begin(), lowest.end(), std::size_t{0});
  for (bool changed = true; changed;) {
    changed = false;
    for (const pair& p : joined) {
      changed |= lowest[p.r] != lowest[p.s];
      lowest[p.r] = lowest[p.s] = std::min(lowest[p.r], lowest[p.s]);
    }
  }
  return lowest;
}

pairs best(pairs joined, const measure& similarity, std::size_t k) {
  const auto value = [&](const pair& p) { return exact_value(similarity.kind, p.overlap, p.r_size, p.s_size); };
  std::sort(joined.begin(), joined.end(), [&](const pair& a, const pair& b) {
    if (a.r != b.r) return a.r < b.r;
    return less(value(b), value(a)) || (!less(value(a), value(b)) && a.s < b.s);
  });
  pairs kept;
  for (std::size_t at = 0; at < joined.size(); ++at) {
    if (at < k || joined[at - k].r != joined[at].r) kept.push_back(joined[at]);
  }
  return kept;
}

pairs dropped(pairs joined, const measure& similarity, std::size_t count, visiting order) {
  joined = without_identity(std::move(joined));
  std::vector<std::size_t> merit(count), visits(count);
  std::vector<std::vector<std::size_t>> partners(count);
  for (const pair& p : joined) {
    partners[p.r].push_back(p.s);
    if (order == visiting::by_matches) ++merit[p.s];
    if (order == visiting::by_size) merit[p.r] = p.r_size;
    if (order == visiting::by_size) merit[p.s] = p.s_size;
  }
  std::iota(visits.begin(), visits.end(), std::size_t{0});
  std::sort(visits.begin(), visits.end(),
            [&](auto a, auto b) { return merit[a] != merit[b] ? merit[a] > merit[b] : a < b; });
  std::vector<bool> is_kept(count);
  for (const std::size_t at : visits)
    is_kept[at] = std::none_of(partners[at].begin(), partners[at].end(), [&](std::size_t s) { return is_kept[s]; });
  std::erase_if(joined, [&](const pair& p) { return is_kept[p.r] || !is_kept[p.s]; });
  return best(std::move(joined), similarity, 1);
}

pairs one_to_one(pairs joined, const measure& similarity) {
  std::ranges::sort(joined, {}, [&](const pair& p) {
    return std::tuple(-similarity.score(p.overlap, p.r_size, p.s_size), p.r, p.s);
  });
  std::set<std::size_t> taken_r;
  std::set<std::size_t> taken_s;
  pairs taken;
  for (const pair& each : joined) {
    if (taken_r.contains(each.r) || taken_s.contains(each.s)) continue;
    taken_r.insert(each.r);
    taken_s.insert(each.s);
    taken.push_back(each);
  }
  std::ranges::sort(taken, {}, &pair::r);
  return taken;
}

std::ostream& operator<<(std::ostream& out, const measure& similarity) {
  constexpr std::array names{"jaccard", "cosine",  "dice",           "overlap", "containment", "overlap_coefficient",
                             "tversky", "hamming", "jaccard_or_five"};
  return out << names.at(static_cast<std::size_t>(similarity.kind)) << ' ' << similarity.numerator << '/'
             << similarity.denominator
             << std::array{"", " by idf", " with light weights", " with heavy weights"}.at(
                    static_cast<std::size_t>(similarity.weights));
}

}  // namespace oracle
