// An index's core, which knows tokens only by their ids.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "setjoin/detail/query/query.hpp"

namespace setjoin::detail {

struct core_facts {
  std::size_t live_sets = 0;
  std::size_t next_position = 0;
  std::size_t bytes = 0;
};

/// In each member, every id is below `universe`.
class index_core : public searchable_sets {
 public:
  [[nodiscard]] virtual std::unique_ptr<index_core> copy() const = 0;
  [[nodiscard]] virtual core_facts facts() const noexcept = 0;
  [[nodiscard]] virtual bool contains(std::size_t position) const noexcept = 0;

  /// Returns the set's position. If it throws, the core is as it was.
  virtual std::size_t insert(const task_runner& runner, set_view ids, std::size_t universe) = 0;

  /// False if no live set has that position.
  virtual bool erase(std::size_t position) = 0;

  /// Null while erased sets take little memory. Otherwise a core without them, whose id i is the old id `kept_ids[i]`.
  virtual std::unique_ptr<index_core> compacted(const task_runner& runner, std::size_t universe,
                                                buffer<std::uint32_t>& kept_ids) const = 0;
};

}  // namespace setjoin::detail
