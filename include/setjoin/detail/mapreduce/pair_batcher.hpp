// From a reducer in this process to the caller.
#pragma once

#include <cstddef>
#include <cstdint>

#include "setjoin/detail/join/pair_writer.hpp"
#include "setjoin/match.hpp"

namespace setjoin::detail {

/// A reducer's report: hands its pairs on, a bounded buffer at a time.
class pair_batcher {
 public:
  pair_batcher(pair_consumer consumer, unsigned worker) : consumer_(consumer), worker_(worker) {}

  bool operator()(std::uint32_t r, std::uint32_t s, const match& found) {
    pairs_.push_back({r, s, found.overlap, found.score});
    if (pairs_.size() == capacity) flush();
    return true;
  }

  void flush() {
    if (!pairs_.empty()) consumer_({pairs_.data(), pairs_.size()}, worker_);
    pairs_.clear();
  }

 private:
  static constexpr std::size_t capacity = 1024;

  pair_consumer consumer_;
  unsigned worker_;
  buffer<match> pairs_;
};

}  // namespace setjoin::detail
