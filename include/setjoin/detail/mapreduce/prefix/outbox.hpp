// Writing one round's records. Each goes straight into a page of its shard, and is moved with that page.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "setjoin/detail/mapreduce/prefix/prefix_plan.hpp"
#include "setjoin/detail/mapreduce/prefix/records.hpp"

namespace setjoin::detail {

/// For one thread.
class outbox {
 public:
  struct page {
    std::size_t shard;
    std::string_view records;
  };

  explicit outbox(const prefix_plan& plan, std::size_t capacity = ~std::size_t{0}) : plan_(plan), capacity_(capacity) {}
  outbox(const outbox&) = delete;
  outbox& operator=(const outbox&) = delete;
  virtual ~outbox() = default;

  void invite(set_tag set, place to) { write_word(to.bits(), add(plan_.shard_of(set), set.bits | 1, word_bytes)); }

  void post(set_tag set, std::string_view content) {
    write_bytes(content, add(plan_.shard_of(set), set.bits, content.size()));
  }

  void post(set_tag set, const sent_sketch& sketch) {
    sketch.write(add(plan_.shard_of(set), set.bits, sketch.length()));
  }

  void send(place to, const visit& visitor) {
    to.for_each_cell(visitor.set, plan_.self_join, [&](place cell) {
      write_bytes(visitor.content, add_visit(cell, visitor.set, visitor.earlier, visitor.content.size()));
    });
  }

  void send(place to, set_tag set, const sent_sketch& sketch) {
    to.for_each_cell(set, plan_.self_join,
                     [&](place cell) { sketch.write(add_visit(cell, set, {}, sketch.length())); });
  }

  /// Ends the open pages, and returns all, in no order. They last until `clear`.
  std::span<page> close_pages() {
    for (std::size_t shard = 0; shard < open_.size(); ++shard) close_page(shard);
    open_ = {};
    return {pages_.data(), pages_.size()};
  }

  /// Call it after `close_pages`.
  void clear() noexcept {
    pages_.clear();
    blocks_.clear();
    room_ = 0;
    taken_ = 0;
  }

 private:
  struct open_page {
    char* start;
    std::uint32_t used;
    std::uint32_t size;
  };

  /// Called between two records once the pages take more than the capacity, to pass them on and clear them.
  virtual void spill() {}

  /// Returns where its content goes.
  char* add_visit(place cell, set_tag set, place_list earlier, std::size_t content_length) {
    const std::size_t length = word_bytes + varint_length(earlier.size()) + earlier.bytes.size() + content_length;
    char* const body = add(plan_.shard_of(cell), cell.bits(), length);
    return write_bytes(earlier.bytes, write_varint(earlier.size(), write_word(set.bits, body)));
  }

  /// Returns where the record's body goes.
  char* add(std::size_t shard, std::uint64_t key, std::size_t length) {
    const std::size_t bytes = word_bytes + varint_length(length) + length;
    if (open_.empty() || open_[shard].size - open_[shard].used < bytes) start_page(shard, bytes);
    char* const record = open_[shard].start + open_[shard].used;
    open_[shard].used += static_cast<std::uint32_t>(bytes);
    prefetch_past(record + bytes);
    return write_varint(length, write_word(key, record));
  }

  void close_page(std::size_t shard) {
    if (open_[shard].used > 0) pages_.push_back({shard, {open_[shard].start, open_[shard].used}});
  }

  /// Pages grow with what has been written, so that the open ones waste a small share of it.
  SETJOIN_NEVER_INLINE void start_page(std::size_t shard, std::size_t least) {
    constexpr std::size_t least_page = 256;
    constexpr std::size_t most_page = 3072;
    constexpr std::size_t most_block = 4 << 20;
    if (taken_ > capacity_) spill();
    if (open_.empty()) open_.assign(plan_.reducers * plan_.buckets, {});
    close_page(shard);
    const std::size_t size = std::max(least, std::clamp(taken_ / open_.size() / 2, least_page, most_page));
    if (size > room_) room_ = blocks_.emplace_back(std::max(size, std::clamp(taken_, most_page, most_block))).size();
    open_[shard] = {blocks_.back().end() - room_, 0, static_cast<std::uint32_t>(size)};
    room_ -= size;
    taken_ += size;
  }

  const prefix_plan& plan_;
  std::size_t capacity_;
  buffer<open_page> open_;  // For each shard, from the first record on.
  buffer<page> pages_;
  std::vector<buffer<char>> blocks_;
  std::size_t room_ = 0;  // At the end of the last block.
  std::size_t taken_ = 0;
};

}  // namespace setjoin::detail
