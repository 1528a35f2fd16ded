// The right answers, worked out in the plainest way. Nothing here comes from the library.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <span>
#include <vector>

namespace oracle {

using set = std::vector<std::uint32_t>;  // in any order, repeats allowed
using collection = std::vector<set>;

enum class formula {
  jaccard,
  cosine,
  dice,
  overlap,
  containment,
  overlap_coefficient,
  // The library ships none of the rest, so they reach it as a user's policies.
  tversky,          // not symmetric
  hamming,          // 1 / (1 + tokens that only one set has), which can be high for sets that share nothing
  jaccard_or_five,  // also accepts any five shared tokens, so acceptance does not follow from the score
};

enum class weighing {
  none,
  idf,
  light,  // by the token: from 0 to 3
  heavy,  // by the token: 0, or up to 255
};

// For `light` and `heavy`.
unsigned weight_of(weighing kind, std::uint32_t token);

// A formula with the threshold numerator / denominator.
struct measure {
  formula kind = formula::jaccard;
  std::uint32_t numerator = 1;
  std::uint32_t denominator = 1;
  weighing weights = weighing::none;

  bool accepts(std::size_t overlap, std::size_t r_size, std::size_t s_size) const;
  double score(std::size_t overlap, std::size_t r_size, std::size_t s_size) const;
  bool symmetric() const { return kind != formula::containment && kind != formula::tversky; }
};

struct pair {
  std::size_t r, s, overlap, r_size, s_size;
};
using pairs = std::vector<pair>;

// For each measure, the pairs that it accepts, sorted by (r, s). The measures must agree in their weights. If `r` is
// `s` itself, idf counts its sets once, as in a self-join.
std::vector<pairs> join(const collection& r, const collection& s, std::span<const measure> measures);
pairs join(const collection& r, const collection& s, const measure& similarity);

// The rest derive other answers from those of join; the first three from the join of a collection with itself.
pairs without_identity(pairs joined);
pairs self_join(pairs joined, const measure& similarity);
std::vector<std::size_t> groups(const pairs& joined, std::size_t count);
enum class visiting { by_position, by_size, by_matches };
// The pair of each dropped set and the kept one that stands for it. `joined` is the join of a collection with itself.
pairs dropped(pairs joined, const measure& similarity, std::size_t count, visiting order);
pairs best(pairs joined, const measure& similarity, std::size_t k);
pairs one_to_one(pairs joined, const measure& similarity);

std::ostream& operator<<(std::ostream& out, const measure& similarity);

}  // namespace oracle
