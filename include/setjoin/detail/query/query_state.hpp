// One query while it is answered: its tokens, its matches so far, and what a further match needs.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/query/segment.hpp"
#include "setjoin/detail/query/short_query_limits.hpp"
#include "setjoin/detail/similarity/bounds.hpp"
#include "setjoin/detail/similarity/promise.hpp"
#include "setjoin/detail/similarity/ranks_before.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

/// The distinct tokens of a query that the index's dictionary has.
class query_tokens {
 public:
  buffer<std::uint32_t> ids;

  /// Returns the size of the whole set.
  std::size_t assign(query_set set) {
    if (marks_.size() < set.universe) {
      marks_.assign(set.universe + set.universe / 8, 0);
    } else {
      for (const std::uint32_t id : ids) marks_[id] = 0;
    }
    ids.reset(set.ids.size());
    std::uint32_t* next = ids.data();
    for (const std::uint32_t id : set.ids) {
      if (id >= set.universe) {
        ++set.unknown;
      } else if (std::exchange(marks_[id], std::uint8_t{1}) == 0) {
        *next++ = id;
      }
    }
    ids.truncate(next);
    signed_widths_ = 0;
    return ids.size() + set.unknown;
  }

  /// Made when it is first asked for. Many queries need one width, or none.
  const std::uint64_t* signature(std::size_t words) noexcept {
    if ((signed_widths_ & words) == 0) set_signature::write(ids.span(), words, &signatures_[words]);
    signed_widths_ |= words;
    return &signatures_[words];
  }

  /// The overlap with a set, or less if that is below `needed`.
  [[nodiscard]] std::uint32_t overlap_with(set_view set, std::size_t needed) const noexcept {
    constexpr std::size_t stretch = 32;
    const std::uint8_t* const marks = marks_.data();
    std::uint32_t overlap = 0;
    for (; set.size() > stretch; set = set.subspan(stretch)) {
      if (overlap + set.size() < needed) return 0;
      SETJOIN_UNROLL(8)
      for (std::size_t i = 0; i < stretch; ++i) overlap += marks[set[i]];
    }
    for (const std::uint32_t id : set) overlap += marks[id];
    return overlap;
  }

 private:
  buffer<std::uint8_t> marks_;                                             // For each id.
  std::array<std::uint64_t, 2 * set_signature::most_words> signatures_{};  // That of w words starts at word w.
  std::size_t signed_widths_ = 0;                                          // The sum of those w that are made.
};

/// The matches of one query so far. Once a ranked query has `k`, its bounds rise with the worst of them.
class match_list {
 public:
  /// What a set of one size needs to become a match. It holds while its version is the list's.
  struct bound {
    std::uint64_t version = 0;
    std::uint32_t size = 0;
    std::uint32_t overlap = 0;  ///< If none suffices, more than the set can share with the query.
    bool only_ties = false;     ///< Whether just that overlap only ties with the worst match.
  };

  /// `asked` must last until `finish`. The query has `size` tokens, of which the dictionary has `known`.
  void start(const query_goal& asked, std::size_t size, std::size_t known, std::uint32_t largest_size) {
    promises_.check(asked.policy, size, largest_size, asked.ranked);
    asked_ = &asked;
    size_ = size;
    most_overlap_ = static_cast<std::uint32_t>(std::min<std::size_t>(known, largest_size));
    found_.clear();
    unscored_.clear();
    first_version_ = ++version_;
    sizes_ = {1, asked.k == 0 ? 0 : largest_size};
    limits_ = asked.ranked ? nullptr : remembered_.find(asked.policy, size, known, largest_size);
    if (limits_ == nullptr) return;
    sizes_ = limits_->sizes;
    sizes_version_ = version_;
  }

  /// Null unless the query is of a kind that `short_query_limits` takes.
  [[nodiscard]] const short_query_limits::limits* limits() const noexcept { return limits_; }

  [[nodiscard]] bool is_ranked() const noexcept { return asked_->ranked; }
  [[nodiscard]] bool is_full() const noexcept { return found_.size() == asked_->k; }
  [[nodiscard]] std::size_t worst_position() const noexcept { return found_[0].s; }

  /// The sizes of the sets that can still become matches. The least is also the least overlap that any match needs.
  size_range sizes() {
    if (sizes_version_ == version_ || sizes_.empty()) return sizes_;
    sizes_version_ = version_;
    sizes_.min = first_where(sizes_.min, most_overlap_ + 1, [&](std::uint32_t size) { return admits(size, size); });
    if (sizes_.min > most_overlap_) return sizes_ = {};
    const auto is_too_large = [&](std::uint32_t size) { return !admits(most_overlap_, size); };
    sizes_.max = first_near(most_overlap_ + 1, sizes_.max + 1, is_too_large) - 1;
    return sizes_;
  }

  /// The largest set that can get in with this overlap, which is within `sizes()`.
  [[nodiscard]] std::uint32_t largest_with(std::uint32_t overlap) const {
    return first_where(overlap + 1, sizes_.max + 1, [&](std::uint32_t size) { return !admits(overlap, size); }) - 1;
  }
  [[nodiscard]] std::uint32_t most_overlap() const noexcept { return most_overlap_; }

  const bound& bound_for(std::uint32_t size) {
    bound& cached = bounds_[size % bounds_.size()];
    if (cached.version != version_ || cached.size != size) work_out(cached, size);
    return cached;
  }

  /// `overlap` is at least what `bound_for(size)` asks.
  void add(std::uint32_t position, std::uint32_t overlap, std::uint32_t size) {
    overlap = std::min({overlap, size, most_overlap_});  // Only a forged file gives more, but policies rely on it.
    if (!is_ranked()) return unscored_.push_back({0, position, overlap, static_cast<std::uint32_t>(size_), size});
    const neighbor match{position, overlap, asked_->policy.score(overlap, size_, size)};
    if (is_full()) {
      if (!ranks_before(match, found_[0])) return;
      const double worst = found_[0].score;
      replace_worst(match);
      if (found_[0].score > worst) ++version_;
    } else {
      found_.push_back(match);
      if (!is_full()) return;
      std::make_heap(found_.begin(), found_.end(), ranks_before);
      ++version_;
    }
  }

  /// The matches in their order. They last until the next `start`.
  std::span<const neighbor> finish() {
    std::sort(found_.begin(), found_.end(), ranks_before);
    radix_sort(unscored_.data(), unscored_.size(), spare_, [](const unscored_match& each) { return each.s; });
    for (const unscored_match& each : unscored_) {
      found_.push_back({each.s, each.overlap, asked_->policy.score(each.overlap, size_, each.s_size)});
    }
    return found_.span();
  }

 private:
  [[nodiscard]] bool admits(std::size_t overlap, std::size_t size) const {
    const policy_ref& policy = asked_->policy;
    return policy.accepts(overlap, size_, size) &&
           (!is_full() || policy.score(overlap, size_, size) >= found_[0].score);
  }

  SETJOIN_NEVER_INLINE void work_out(bound& cached, std::uint32_t size) {
    const auto enough = [&](std::uint32_t overlap) { return admits(overlap, size); };
    const std::uint32_t end = std::min(size, most_overlap_) + 1;
    const bool was_lower = cached.version >= first_version_ && cached.size == size;
    const std::uint32_t overlap = first_near(std::min(was_lower ? cached.overlap : sizes_.min, end), end, enough);
    const bool only_ties =
        overlap < end && is_full() && !(asked_->policy.score(overlap, size_, size) > found_[0].score);
    cached = {version_, size, overlap, only_ties};
  }

  void replace_worst(const neighbor& match) noexcept {
    std::size_t at = 0;
    for (std::size_t child = 1; child < found_.size(); at = std::exchange(child, 2 * child + 1)) {
      if (child + 1 < found_.size() && ranks_before(found_[child], found_[child + 1])) ++child;
      if (!ranks_before(match, found_[child])) break;
      found_[at] = found_[child];
    }
    found_[at] = match;
  }

  const query_goal* asked_ = nullptr;
  promise_checker promises_;
  short_query_limits remembered_;
  const short_query_limits::limits* limits_ = nullptr;
  std::size_t size_ = 0;
  std::uint32_t most_overlap_ = 0;
  buffer<neighbor> found_;  // If ranked. Once full, a heap with the worst on top.
  buffer<unscored_match> unscored_;
  buffer<unscored_match> spare_;

  std::uint64_t version_ = 0;  // Rises with each query, and whenever its bounds do.
  std::uint64_t first_version_ = 0;
  std::uint64_t sizes_version_ = 0;
  size_range sizes_;
  std::array<bound, 512> bounds_{};
};

}  // namespace setjoin::detail
