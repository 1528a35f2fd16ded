// One round's shuffle within a process, for the in-process job and for the planner's trial.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "setjoin/detail/mapreduce/prefix/outbox.hpp"
#include "setjoin/detail/support/bucket_layout.hpp"

namespace setjoin::detail {

/// Write to it, close it, and then read it.
class memory_shuffle {
 public:
  memory_shuffle(const prefix_plan* plan, unsigned workers)
      : shards_(plan->reducers * plan->buckets), senders_(workers) {
    while (senders_.size() < workers) senders_.emplace_back(*plan);
  }

  outbox& outbox_of(unsigned worker) noexcept { return senders_[worker]; }

  void close(const task_runner& runner) {
    buffer<std::span<outbox::page>> sent(senders_.size());
    bucket_layout layout(runner, senders_.size(), shards_, [&](std::size_t worker, std::size_t* counts) {
      sent[worker] = senders_[worker].close_pages();
      for (const outbox::page& page : sent[worker]) ++counts[page.shard];
    });
    pieces_.reset(layout.total());
    layout.fill([&](std::size_t worker, std::size_t* next) {
      for (const outbox::page& page : sent[worker]) pieces_[next[page.shard]++] = page.records;
    });
    for (std::size_t shard = 0; shard <= shards_; ++shard) starts_.push_back(layout.start(shard));
  }

  [[nodiscard]] shard_pieces pieces_of(std::size_t shard) const noexcept {
    return pieces_.span().subspan(starts_[shard], starts_[shard + 1] - starts_[shard]);
  }

  [[nodiscard]] std::uint64_t bytes_of(std::size_t shard) const noexcept {
    std::uint64_t bytes = 0;
    for (const std::string_view piece : pieces_of(shard)) bytes += piece.size();
    return bytes;
  }

  /// Frees the records, once they have been read.
  void discard() noexcept {
    for (outbox& sender : senders_) sender.clear();
    pieces_ = {};
  }

 private:
  std::size_t shards_;
  object_array<outbox> senders_;
  buffer<std::string_view> pieces_;
  buffer<std::size_t> starts_;
};

}  // namespace setjoin::detail
