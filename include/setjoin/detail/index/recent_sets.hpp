// The sets that an index has gained since it last built a segment.
#pragma once

#include <cstddef>
#include <cstdint>

#include "setjoin/detail/query/segment.hpp"
#include "setjoin/detail/support/copyable_buffer.hpp"

namespace setjoin::detail {

/// Numbered in the order of their insertion. Each token's path is a chain, from its latest set back.
class recent_sets {
 public:
  static constexpr std::size_t signature_words = 4;

  [[nodiscard]] std::size_t count() const noexcept { return sets_.size(); }
  [[nodiscard]] std::size_t weight() const noexcept { return ids_.size() + set_weight * count(); }
  [[nodiscard]] std::uint32_t size_of(std::size_t set) const noexcept { return sets_[set].size; }
  [[nodiscard]] std::uint32_t& size_of(std::size_t set) noexcept { return sets_[set].size; }
  [[nodiscard]] const std::uint64_t* signatures() const noexcept { return signatures_.data(); }

  /// Not for an erased set.
  [[nodiscard]] set_view ids_of(std::size_t set) const noexcept {
    return {ids_.data() + sets_[set].first_tuple, sets_[set].size};
  }

  [[nodiscard]] std::size_t size_in_bytes() const noexcept {
    return sets_.size_in_bytes() + ids_.size_in_bytes() + links_.size_in_bytes() + signatures_.size_in_bytes() +
           latest_.size_in_bytes();
  }

  /// Calls `visit(set)` for each set that holds a token, erased or not, and says whether that always returned true.
  template <class Visit>
  [[nodiscard]] bool for_each_holder(std::uint32_t id, Visit visit) const {
    for (std::uint32_t at = id < latest_.size() ? latest_[id] : none; at != none; at = links_[at].earlier) {
      if (!visit(links_[at].set)) return false;
    }
    return true;
  }

  /// `ids` are below `universe`, and may repeat. If it throws, nothing has changed.
  void push_back(set_view ids, std::size_t universe) {
    check_limit(ids_.size() + ids.size(), max_tuples, "tokens in one index");
    sets_.reserve(count() + 1);
    ids_.reserve(ids_.size() + ids.size());
    links_.reserve(ids_.size() + ids.size());
    signatures_.reserve(signatures_.size() + signature_words);
    latest_.reserve(universe);
    while (latest_.size() < universe) latest_.push_back(none);

    const auto set = static_cast<std::uint32_t>(count());
    const auto first = static_cast<std::uint32_t>(ids_.size());
    for (const std::uint32_t id : ids) {
      if (latest_[id] != none && latest_[id] >= first) continue;
      links_.push_back({set, latest_[id]});
      latest_[id] = static_cast<std::uint32_t>(ids_.size());
      ids_.push_back(id);
    }
    sets_.push_back({first, static_cast<std::uint32_t>(ids_.size()) - first});
    set_signature::write(ids_of(set), signature_words, signatures_.end());
    signatures_.truncate(signatures_.end() + signature_words);
  }

  /// Keeps only the first sets, and fewer than there are.
  void truncate(std::size_t kept) noexcept {
    const std::size_t tuples = sets_[kept].first_tuple;
    for (std::size_t at = ids_.size(); at-- > tuples;) latest_[ids_[at]] = links_[at].earlier;
    sets_.truncate(sets_.data() + kept);
    ids_.truncate(ids_.data() + tuples);
    links_.truncate(links_.data() + tuples);
    signatures_.truncate(signatures_.data() + kept * signature_words);
  }

 private:
  static constexpr std::uint32_t none = 0xffff'ffff;

  struct stored_set {
    std::uint32_t first_tuple;
    std::uint32_t size;
  };

  struct chain_link {
    std::uint32_t set;
    std::uint32_t earlier;
  };

  copyable_buffer<stored_set> sets_;
  copyable_buffer<std::uint32_t> ids_;  // These two for each tuple.
  copyable_buffer<chain_link> links_;
  copyable_buffer<std::uint64_t> signatures_;
  copyable_buffer<std::uint32_t> latest_;  // For each id, its last tuple.
};

}  // namespace setjoin::detail
