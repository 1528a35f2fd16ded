// The elements of one shard that both sides have in a prefix, each with the sets that have it there.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "setjoin/detail/sets/ranked_sets.hpp"
#include "setjoin/detail/simd/kernel_table.hpp"
#include "setjoin/detail/support/buffer.hpp"
#include "setjoin/detail/tree/linear_tree.hpp"

namespace setjoin::detail {

/// One side's tuples, element after element and by rising set within each. The sets are the paths of an LFVT on the
/// side with fewer tuples, and plain lists on the other. All else is in arrays beside them.
struct posting_columns {
  struct place {
    std::uint32_t size_class;
    std::uint32_t position;
  };

  buffer<std::uint32_t> starts;  ///< For each element, its first tuple; then the number of tuples.
  buffer<place> places;
  buffer<std::uint32_t> bits;
  std::size_t stride = 0;

  bool has_tree = false;
  linear_tree tree;
  buffer<std::uint32_t> lists;

  [[nodiscard]] std::uint32_t count(std::size_t element) const noexcept {
    return starts[element + 1] - starts[element];
  }
  [[nodiscard]] signature_columns signatures() const noexcept { return {bits.data(), stride}; }

  [[nodiscard]] std::uint32_t set_at(std::size_t element, std::uint32_t tuple) const noexcept {
    return has_tree ? tree.set_at(element, tuple - starts[element]) : lists[tuple];
  }
};

struct shard_index {
  buffer<std::uint32_t> elements;  ///< Their ranks.
  posting_columns r;
  posting_columns s_unless_self;
  bool self = false;

  [[nodiscard]] const posting_columns& s() const noexcept { return self ? r : s_unless_self; }
  [[nodiscard]] std::uint64_t pairs(std::size_t element) const noexcept {
    return std::uint64_t{r.count(element)} * s().count(element);
  }
};

}  // namespace setjoin::detail
