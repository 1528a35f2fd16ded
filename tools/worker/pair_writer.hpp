#pragma once

#include <cstddef>
#include <cstdint>
#include <ostream>
#include <setjoin/detail/mapreduce/share_reducer.hpp>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/score_text.hpp"
#include "common/source.hpp"

namespace setjoin::worker {

/// Writes pairs, and counts them. The last ones reach the stream only by `flush`.
class pair_writer {
 public:
  explicit pair_writer(std::ostream& out) : out_(out) {}

  bool operator()(std::string_view r, std::string_view s, const match& found) {
    const std::string_view score = scores_(found.score);
    const std::size_t length = r.size() + s.size() + score.size() + 3;
    if (used_ + length > lines_.size()) {
      flush();
      if (length > lines_.size()) lines_.resize(length);
    }
    put(r, '\t');
    put(s, '\t');
    put(score, '\n');
    ++pairs_;
    return true;
  }

  /// In place of the pairs of these sets, writes one for each set that is not the first of its group, with that one.
  /// Those are as good for finding the groups, and far fewer. Their score is 1.
  stats link(std::span<const detail::set_view> sets, detail::function_ref<std::string_view(std::size_t)> id_of,
             detail::policy_ref policy, const options& how) {
    detail::join_request call({}, how, sets, detail::no_second_side(sets), policy);
    stats ran;
    const std::vector first = detail::result_of<std::size_t>(
        [&](detail::room_for<std::size_t> room) { ran = detail::answer_groups(call, policy, room); });
    for (std::size_t set = 0; set < first.size(); ++set) {
      if (first[set] != set) (*this)(id_of(first[set]), id_of(set), {first[set], set, 0, 1});
    }
    return ran;
  }

  void flush() { out_.write(lines_.data(), static_cast<std::streamsize>(std::exchange(used_, 0))); }

  std::uint64_t pairs() const { return pairs_; }

 private:
  void put(std::string_view field, char ending) {
    used_ += field.copy(lines_.data() + used_, field.size());
    lines_[used_++] = ending;
  }

  std::ostream& out_;
  common::score_text scores_;
  std::string lines_ = std::string(common::block_bytes, '\0');
  std::size_t used_ = 0;
  std::uint64_t pairs_ = 0;
};

}  // namespace setjoin::worker
