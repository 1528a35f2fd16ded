// Writing one round's records. A shuffle costs more by the record than by the byte, so they leave in pieces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "setjoin/detail/mapreduce/prefix/prefix_plan.hpp"
#include "setjoin/detail/mapreduce/prefix/records.hpp"
#include "setjoin/detail/support/radix_sort.hpp"

namespace setjoin::detail {

/// For one thread. The last records leave only by `flush`.
class outbox {
 public:
  outbox(const prefix_plan& plan, std::size_t capacity) : plan_(plan), capacity_(capacity) {}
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

  void flush() {
    constexpr std::size_t piece_bytes = 3072;  // Spark hands a reducer 10,000 pieces at a time.
    radix_sort(index_.data(), index_.size(), spare_, [](const entry& each) { return each.shard; });
    for (std::size_t at = 0; at < index_.size();) {
      const std::uint32_t shard = index_[at].shard;
      piece_.clear();
      for (; at < index_.size() && index_[at].shard == shard && piece_.size() < piece_bytes; ++at)
        append_bytes(piece_, {&bytes_[index_[at].start], index_[at].length});
      deliver(shard, {piece_.data(), piece_.size()});
    }
    index_.clear();
    bytes_.clear();
  }

 private:
  struct entry {
    std::uint32_t shard;
    std::uint32_t start;
    std::uint32_t length;
  };

  /// `records` last until it returns.
  virtual void deliver(std::size_t shard, std::string_view records) = 0;

  /// Returns where its content goes.
  char* add_visit(place cell, set_tag set, place_list earlier, std::size_t content_length) {
    const std::size_t length = word_bytes + varint_length(earlier.size()) + earlier.bytes.size() + content_length;
    char* const body = add(plan_.shard_of(cell), cell.bits(), length);
    return write_bytes(earlier.bytes, write_varint(earlier.size(), write_word(set.bits, body)));
  }

  /// Returns where the record's body goes.
  char* add(std::size_t shard, std::uint64_t key, std::size_t length) {
    if (bytes_.size() >= capacity_) flush();
    const std::size_t start = bytes_.size();
    bytes_.reserve(start + word_bytes + longest_varint + length);
    char* const body = write_varint(length, write_word(key, bytes_.end()));
    bytes_.truncate(body + length);
    index_.push_back({static_cast<std::uint32_t>(shard), static_cast<std::uint32_t>(start),
                      static_cast<std::uint32_t>(bytes_.size() - start)});
    return body;
  }

  const prefix_plan& plan_;
  std::size_t capacity_;
  buffer<char> bytes_;
  buffer<entry> index_;
  buffer<entry> spare_;
  buffer<char> piece_;
};

}  // namespace setjoin::detail
