// How a method hands on the pairs that it finds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/similarity/policy_ref.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/support/function_ref.hpp"
#include "setjoin/detail/support/task_runner.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// Takes a batch of pairs from one worker, and may change them. Workers call it at the same time.
using pair_consumer = function_ref<void(std::span<match> pairs, unsigned worker)>;

/// One worker's bounded buffer of pairs. With no consumer it only counts.
class alignas(cache_line) pair_writer {
 public:
  static constexpr std::size_t most_at_once = 512;

  /// With `lower_first`, as in a symmetric self-join, a pair goes out with r < s.
  pair_writer(policy_ref policy, bool lower_first, const pair_consumer* consumer, unsigned worker)
      : policy_(policy), consumer_(consumer), worker_(worker), lower_first_(lower_first) {}

  /// Calls `write(out)`, which puts up to `most_at_once` pairs there and returns where they end. If `r_first` is false,
  /// they have S's set in the place of R's.
  template <class Write>
  void add(bool r_first, Write write) {
    if (filled_ + most_at_once > found_.size()) make_room();
    unscored_match* const first = found_.data() + filled_;
    unscored_match* const end = write(first);
    count_ += static_cast<std::size_t>(end - first);
    if (consumer_ == nullptr) return;
    filled_ += static_cast<std::size_t>(end - first);
    if (r_first) return;
    for (unscored_match* pair = first; pair != end; ++pair) {
      *pair = {pair->s, pair->r, pair->overlap, pair->s_size, pair->r_size};
    }
  }

  SETJOIN_NEVER_INLINE void flush() {
    if (filled_ == 0) return;
    scored_.reset(std::exchange(filled_, 0));
    policy_.score_all(found_.data(), scored_.size(), scored_.data());
    if (lower_first_) {
      for (match& pair : scored_) pair = {std::min(pair.r, pair.s), std::max(pair.r, pair.s), pair.overlap, pair.score};
    }
    (*consumer_)({scored_.data(), scored_.size()}, worker_);
  }

  [[nodiscard]] std::uint64_t count() const noexcept { return count_; }

 private:
  static constexpr std::size_t capacity = 4096;

  SETJOIN_NEVER_INLINE void make_room() {
    flush();
    found_.reset(consumer_ != nullptr ? capacity : most_at_once);
    if (consumer_ != nullptr) scored_.reset(capacity);
  }

  policy_ref policy_;
  const pair_consumer* consumer_;
  unsigned worker_;
  bool lower_first_;
  buffer<unscored_match> found_;
  buffer<match> scored_;
  std::size_t filled_ = 0;
  std::uint64_t count_ = 0;
};

/// What a method needs from the join that runs it.
struct probe_context {
  const task_runner& runner;
  pair_writer* writers;  ///< One for each worker.

  /// To be called between short steps with the share done. It throws if the join is to end.
  function_ref<void(double)> report;
};

}  // namespace setjoin::detail
