// The reducer of the rounds send_sketches and send_sets: it sends each parcel to the places that invited its set.
#pragma once

#include <algorithm>
#include <bit>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/mapreduce/prefix/outbox.hpp"

namespace setjoin::detail {

/// For one thread.
class send_round {
 public:
  void reduce(prefix_round round, shard_pieces pieces, outbox& out) {
    // Only the last round needs all the earlier places. A sketch is small, and a long list would outweigh it.
    const std::size_t most_earlier = round == prefix_round::send_sets ? ~std::size_t{0} : 4;
    read_invitations(pieces);
    if (sets_.empty()) return;
    for_each_record(pieces, [&](const shuffled_record& parcel) {
      if (parcel.is_invitation() || mark_of(parcel.key) == 0) return;
      const auto [first, end] = std::equal_range(sets_.begin(), sets_.end(), parcel.key);
      const std::span places = places_.span().subspan(static_cast<std::size_t>(first - sets_.begin()),
                                                      static_cast<std::size_t>(end - first));
      for (std::size_t at = 0; at < places.size(); ++at)
        out.send(places[at], {{parcel.key}, {bytes_of(places.first(std::min(at, most_earlier)))}, parcel.body});
    });
  }

 private:
  struct invitation {
    std::uint64_t set;
    place to;

    friend auto operator<=>(const invitation&, const invitation&) = default;
  };

  /// Sorts them and drops the repeats, which mostly come in a row: sets share many keys with the same partners.
  void read_invitations(shard_pieces pieces) {
    constexpr std::size_t remembered = 256;
    invitations_.clear();
    recent_.assign(remembered, {1, {}});  // No set has an odd tag.
    for_each_record(pieces, [&](const shuffled_record& record) {
      if (!record.is_invitation()) return;
      const invitation next{record.key - 1, place(field_reader{record.body}.take_word()).whole()};
      if (std::exchange(recent_[hash_integer(next.set + next.to.bits()) >> 56], next) != next)
        invitations_.push_back(next);
    });
    std::sort(invitations_.begin(), invitations_.end());
    invitations_.truncate(std::unique(invitations_.begin(), invitations_.end()));
    sets_.clear();
    places_.clear();
    marks_.assign(std::bit_ceil(16 * invitations_.size()), 0);
    for (const invitation& each : invitations_) {
      mark_of(each.set) = 1;
      sets_.push_back(each.set);
      places_.push_back(each.to);
    }
  }

  /// Most sets have no invitation, and this shows it sooner than a search.
  std::uint8_t& mark_of(std::uint64_t set) noexcept { return marks_[(set >> 16) & (marks_.size() - 1)]; }

  buffer<std::uint8_t> marks_;
  buffer<invitation> recent_;
  buffer<invitation> invitations_;
  buffer<std::uint64_t> sets_;
  buffer<place> places_;  // One for each of `sets_`.
};

}  // namespace setjoin::detail
