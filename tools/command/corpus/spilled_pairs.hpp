// Sorting more pairs than fit in memory: sorted runs go to a scratch file, and are merged.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "output/result_columns.hpp"
#include "shared.hpp"

namespace setjoin::command {

class spilled_pairs {
 public:
  explicit spilled_pairs(std::size_t bytes) : run_size_(std::min(bytes, most_bytes) / sizeof(scored_pair)) {}

  void add(scored_pair pair) {
    open_.reserve(run_size_);  // Its pages take no memory until they are filled.
    open_.push_back(pair);
    if (open_.size() == run_size_) close_run();
  }

  /// Gives all pairs by r and then by s. It may take `bytes` to do so.
  void drain(std::size_t bytes, function_ref<void(const scored_pair&)> take) {
    if (runs_.size() == 0) {
      std::ranges::sort(open_, {}, key_of);
      for (const scored_pair& pair : open_) take(pair);
      return;
    }
    close_run();
    const std::uint64_t total = runs_.size() / sizeof(scored_pair);
    const auto count = static_cast<std::size_t>((total - 1) / run_size_ + 1);
    const std::size_t step = std::clamp<std::size_t>(bytes / 2 / sizeof(scored_pair) / count, 1, 4096);
    std::vector<scored_pair>(count * step).swap(open_);
    std::vector<cursor> heap;
    for (std::size_t run = 0; run < count; ++run) {
      heap.push_back({{},
                      std::span(open_).subspan(run * step, step),
                      std::uint64_t{run} * run_size_,
                      std::min(std::uint64_t{run + 1} * run_size_, total)});
      refill(heap.back());
    }
    const auto comes_later = [](const cursor& a, const cursor& b) { return key_of(a.left[0]) > key_of(b.left[0]); };
    std::ranges::make_heap(heap, comes_later);
    while (!heap.empty()) {
      std::ranges::pop_heap(heap, comes_later);
      cursor& least = heap.back();
      take(least.left[0]);
      least.left = least.left.subspan(1);
      if (least.left.empty()) refill(least);
      least.left.empty() ? heap.pop_back() : static_cast<void>(std::ranges::push_heap(heap, comes_later));
    }
  }

 private:
  static constexpr std::size_t most_bytes = std::size_t{1} << 28;

  /// A run that is being merged. `next` and `end` count pairs in the file.
  struct cursor {
    std::span<scored_pair> left;
    std::span<scored_pair> room;
    std::uint64_t next;
    std::uint64_t end;
  };

  static std::uint64_t key_of(const scored_pair& pair) { return std::uint64_t{pair.r} << 32 | pair.s; }

  void close_run() {
    std::ranges::sort(open_, {}, [](const scored_pair& pair) { return key_of(pair); });
    runs_.append_values<scored_pair>(open_);
    open_.clear();
  }

  void refill(cursor& run) const {
    run.left = run.room.first(static_cast<std::size_t>(std::min<std::uint64_t>(run.room.size(), run.end - run.next)));
    runs_.read(run.next * sizeof(scored_pair), run.left);
    run.next += run.left.size();
  }

  std::size_t run_size_;
  std::vector<scored_pair> open_;
  scratch_file runs_{scratch_folder(), 0};
};

}  // namespace setjoin::command
