// Bringing the visits of a shard together by cell.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "setjoin/detail/join/screen/token_interner.hpp"
#include "setjoin/detail/mapreduce/prefix/records.hpp"
#include "setjoin/detail/support/function_ref.hpp"

namespace setjoin::detail {

/// For one thread.
class cell_sorter {
 public:
  /// Calls `use` for each cell that has more than one visit.
  void for_each_cell(shard_pieces pieces, function_ref<void(place, std::span<const visit>)> use) {
    records_.clear();
    for_each_record(pieces, [&](const shuffled_record& record) { records_.push_back(record); });
    number_cells();

    // A counting sort, which leaves out the lone visits: most keys are in one set only.
    constexpr std::uint32_t lone = 0xffff'ffff;
    std::uint32_t total = 0;
    for (std::uint32_t& next : ends_) next = next > 1 ? std::exchange(total, total + next) : lone;
    visits_.reset(total);
    for (std::size_t at = 0; at < records_.size(); ++at) {
      if (std::uint32_t& next = ends_[cell_of_[at]]; next != lone) visits_[next++] = visit::read(records_[at].body);
    }
    for (std::uint32_t first = 0, cell = 0; cell < ends_.size(); ++cell) {
      if (ends_[cell] == lone) continue;
      use(cells_[cell], visits_.span().subspan(first, ends_[cell] - first));
      first = ends_[cell];
    }
  }

 private:
  /// Leaves each cell's number of visits in `ends_`.
  void number_cells() {
    check_limit(records_.size(), max_sets, "records in one shard of a reducer");
    numbers_.start(records_.size());
    cell_of_.reset(records_.size());
    std::array<std::uint64_t, hashed_tokens::most> hashes;
    for (std::size_t first = 0; first < records_.size(); first += hashes.size()) {
      const std::size_t count = std::min(hashes.size(), records_.size() - first);
      for (std::size_t i = 0; i < count; ++i) hashes[i] = hash_integer(records_[first + i].key);
      std::copy_n(numbers_.add({{hashes.data(), count}}), count, &cell_of_[first]);
    }
    cells_.reset(numbers_.hashes().size());
    ends_.assign(cells_.size(), 0);
    for (std::size_t at = 0; at < records_.size(); ++at) {
      cells_[cell_of_[at]] = place(records_[at].key);
      ++ends_[cell_of_[at]];
    }
  }

  buffer<shuffled_record> records_;
  token_interner numbers_;
  buffer<std::uint32_t> cell_of_;
  buffer<place> cells_;
  buffer<std::uint32_t> ends_;
  buffer<visit> visits_;
};

}  // namespace setjoin::detail
